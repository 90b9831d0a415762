// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/develop/picture_pass.h"

#include "bayerpacked/develop/picture_caps.h"

namespace bayerpacked {

PicturePass::PicturePass(const Input& input, const GstCaps* output, size_t threads, Work work)
    : Pass(input),
      work_(std::move(work)),
      info_(video_info_of(output)),
      developer_({input.frame(), input.crop(), input.junk_bits(), work_.method, work_.binning,
                  picture_format_of(info_)},
                 threads),
      workers_(developer_.bands()) {
  if (std::cmp_not_equal(info_.width, developer_.width()) ||
      std::cmp_not_equal(info_.height, developer_.height())) {
    throw raw::Error("The output caps say ", info_.width, "x", info_.height,
                     ", but the input gives ", developer_.width(), "x", developer_.height());
  }
}

std::string PicturePass::description() const {
  return raw::text(input().frame().description(), " to ", info_.width, "x", info_.height, " ",
                   info_.finfo->name, ", ", developer_.path(), " kernels, ", developer_.bands(),
                   " thread(s)");
}

void PicturePass::convert(GstBuffer* input, GstBuffer* output) {
  const MappedSource mapped(input, rows());
  const raw::Frame& frame = this->input().frame();
  const raw::Crop& crop = this->input().crop();
  const raw::Look look =
      work_.look({raw::order_at(frame.format.order, crop.left, crop.top), frame.format.layout},
                 this->input().is_still(input),
                 [&]() -> const raw::CellGrid& { return developer_.sample(mapped.source()); });
  const VideoOutput video(info_, output);
  raw::Planes planes;
  for (size_t plane = 0; plane < video.planes(); plane++)
    planes.at(plane) = {video.data(plane), video.stride(plane)};
  workers_.run([&](size_t band) { developer_.develop(mapped.source(), look, planes, band); });
}

}  // namespace bayerpacked
