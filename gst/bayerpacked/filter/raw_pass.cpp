// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/filter/raw_pass.h"

#include <gst/video/video.h>

#include "bayerpacked/filter/metas.h"
#include "bayerpacked/filter/negotiation.h"

namespace bayerpacked {
namespace {

constexpr unsigned kMaxThreads = 32;
// What stock elements assume of a frame's address.
constexpr uintptr_t kFrameAlignment = 4;

raw::Converter make_converter(Operation& operation, const FilterSettings& settings,
                              const raw::Frame& input, const GstCaps* output_caps) {
  const raw::Frame output = frame_of(gst_caps_get_structure(output_caps, 0));
  if (const raw::Frame possible = raw::cropped(input, settings.crop, *output.format.layout);
      possible != output) {
    throw raw::Error("The output caps say ", output.description(), ", but the input gives ",
                     possible.description());
  }
  raw::Converter converter(input, settings.crop, output,
                           operation.make_kernel(input, *output.format.layout, settings));
  converter.set_bands(
      std::min(settings.threads != 0 ? settings.threads : g_get_num_processors(), kMaxThreads));
  return converter;
}

}  // namespace

Conversion::Conversion(Operation& operation, const FilterSettings& settings, const GstCaps* input,
                       const GstCaps* output)
    : operation_(operation),
      input_(input, settings.input),
      converter_(make_converter(operation, settings, input_.frame(), output)),
      stride_(output_stride(gst_caps_get_structure(output, 0), converter_.output())),
      output_bytes_(raw::checked_output_bytes(converter_.output(), stride_)),
      keeps_size_(settings.crop == raw::Crop{} && input_.has_labelled_width()),
      keeps_samples_(operation.keeps_samples(settings) && input_.frame() == converter_.output()),
      workers_(converter_.bands()) {}

std::string Conversion::description() const {
  return raw::text(input_.frame().description(), " to ", converter_.output().description(), ", ",
                   converter_.kernel().path(), " kernel, ", converter_.bands(), " thread(s)");
}

bool Conversion::is_output_already(GstBuffer* buffer) const {
  return keeps_samples_ && rows_.offset == 0 &&
         static_cast<int64_t>(rows_.stride) == stride_.bytes &&
         gst_buffer_get_size(buffer) == output_bytes_ && has_true_meta(buffer) &&
         has_zero_padding(buffer);
}

bool Conversion::has_zero_padding(GstBuffer* buffer) const {
  const raw::Frame& frame = input_.frame();
  // Most widths have none, and a device's memory is then not even mapped.
  if (rows_.stride == frame.row_bytes())
    return true;
  const MappedSource mapped(buffer, rows_);
  for (size_t y = 0; y < frame.height; y++) {
    for (size_t x = frame.row_bytes(); x < rows_.stride; x++) {
      uint8_t padding = 0;
      mapped.source().copy(y * rows_.stride + x, 1, &padding);
      if (padding != 0)
        return false;
    }
  }
  return true;
}

bool Conversion::has_true_meta(GstBuffer* buffer) const {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  if (meta == nullptr)
    return true;
  // Grey goes out as video/x-raw, for which a meta must name the format.
  if (input_.is_relabelled() ||
      (input_.frame().format.is_mono() && meta->format == GST_VIDEO_FORMAT_ENCODED))
    return false;
  return meta->n_planes == 0 || meta->stride[0] == stride_.bytes;
}

bool Conversion::can_overwrite(GstBuffer* buffer) const {
  if (!gst_buffer_is_writable(buffer) || gst_buffer_n_memory(buffer) != 1)
    return false;
  GstMemory* memory = gst_buffer_peek_memory(buffer, 0);
  return is_system_memory(memory) && gst_memory_is_writable(memory) &&
         !GST_MEMORY_IS_READONLY(memory) && GST_MINI_OBJECT_REFCOUNT_VALUE(memory) == 1 &&
         converter_.fits_in_place(rows_, memory->size, stride_.bytes) &&
         can_remove_stale_metas(buffer, keeps_size_) &&
         reinterpret_cast<uintptr_t>(Map(memory, GST_MAP_READ).bytes().data()) % kFrameAlignment ==
             0;
}

Route Conversion::accept(GstBuffer* input) {
  rows_ = input_.rows_in(input);
  if (is_output_already(input))
    return Route::passthrough;
  return can_overwrite(input) ? Route::in_place : Route::copy;
}

std::string Conversion::new_doubt(GstBuffer* input) {
  const size_t bytes = gst_buffer_get_size(input);
  if (doubted_ || !raw::could_be_several_frames(input_.frame(), rows_, bytes) ||
      gst_buffer_get_video_meta(input) != nullptr)
    return {};
  doubted_ = true;
  return raw::text("A buffer of ", bytes, " bytes is read as one ", input_.frame().description(),
                   " frame with a stride of ", rows_.stride,
                   ", but has room for several. If it holds several, put bayerpackedparse first");
}

void Conversion::convert(GstBuffer* input, GstBuffer* output) {
  // Downstream's pool may lay rows out its own way.
  const GstVideoMeta* meta = gst_buffer_get_video_meta(output);
  if (meta != nullptr && meta->n_planes == 0)
    meta = nullptr;
  const raw::StatedStride stride =
      meta != nullptr ? raw::StatedStride{meta->stride[0], "downstream's pool"} : stride_;
  const size_t offset = meta != nullptr ? meta->offset[0] : 0;
  const size_t bytes = raw::checked_extent(converter_.output(), stride) + stride.bytes -
                       converter_.output().row_bytes();
  const size_t size = gst_buffer_get_size(output);
  if (offset > size || bytes > size - offset) {
    throw raw::Error("Downstream's pool gave a buffer of ", size, " bytes, but the frame takes ",
                     bytes, " from offset ", offset);
  }
  if (meta == nullptr)
    gst_buffer_set_size(output, static_cast<gssize>(bytes));

  const MappedSource mapped(input, rows_);
  const BufferMap map(output, GST_MAP_WRITE);
  const raw::Target target{&map.bytes()[offset], static_cast<size_t>(stride.bytes)};
  std::fill_n(map.bytes().begin(), offset, 0);
  std::fill(map.bytes().begin() + static_cast<ptrdiff_t>(offset + bytes), map.bytes().end(), 0);
  operation_.prepare(input_.frame(), mapped.source());
  workers_.run([&](size_t band) { converter_.convert(mapped.source(), target, band); });
}

void Conversion::convert_in_place(GstBuffer* buffer) {
  {
    const MappedSource mapped(buffer, rows_, GST_MAP_READWRITE);
    const raw::Target target{mapped.start(), static_cast<size_t>(stride_.bytes)};
    operation_.prepare(input_.frame(), mapped.source());
    workers_.run([&](size_t band) { converter_.convert_in_place(mapped.source(), target, band); });
  }
  gst_buffer_set_size(buffer, static_cast<gssize>(output_bytes_));
  remove_stale_metas(buffer, keeps_size_);
}

}  // namespace bayerpacked
