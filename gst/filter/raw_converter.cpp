// SPDX-License-Identifier: LGPL-2.1-or-later
#include "filter/raw_converter.h"

#include <gst/video/video.h>

#include <algorithm>

#include "camera/frame_meta.h"
#include "filter/metas.h"
#include "glue/pool.h"

namespace bayerpacked {
namespace {

// What stock elements assume of a frame's address.
constexpr uintptr_t kFrameAlignment = 4;

raw::RowLoop make_loop(const Input& input, const raw::Frame& output, size_t threads,
                       std::shared_ptr<const raw::Kernel> kernel) {
  if (const raw::Frame possible = raw::cropped(input.frame(), input.crop(), *output.format.layout);
      possible != output) {
    throw raw::Error("The output caps say ", output.description(), ", but the input gives ",
                     possible.description());
  }
  raw::RowLoop loop(input.frame(), input.crop(), output, std::move(kernel));
  loop.set_bands(threads);
  return loop;
}

}  // namespace

raw::StatedStride output_stride(const GstStructure* structure, const raw::Frame& frame) {
  return stride_of(structure).value_or(
      raw::StatedStride{static_cast<int64_t>(frame.stock_stride()), "the format"});
}

raw::Frame output_frame(const ConverterSetup& setup) {
  return frame_of(gst_caps_get_structure(setup.output, 0));
}

RawConverter::RawConverter(const ConverterSetup& setup, std::shared_ptr<const raw::Kernel> kernel,
                           bool keeps_samples)
    : Converter(setup),
      keeps_samples_(keeps_samples),
      loop_(make_loop(setup.input, output_frame(setup), setup.threads, std::move(kernel))),
      stride_(output_stride(gst_caps_get_structure(setup.output, 0), loop_.output())),
      output_bytes_(raw::checked_output_bytes(loop_.output(), stride_)),
      workers_(loop_.bands()) {}

std::string RawConverter::description() const {
  return raw::text(input().frame().description(), " to ", loop_.output().description(), ", ",
                   loop_.kernel().path(), " kernel, ", loop_.bands(), " thread(s)");
}

void RawConverter::pan(const raw::Crop& crop) {
  Converter::pan(crop);
  loop_.pan(crop);
}

bool RawConverter::is_output_already(GstBuffer* buffer) const {
  return keeps_samples_ && loop_.input() == loop_.output() && rows().offset == 0 &&
         static_cast<int64_t>(rows().stride) == stride_.bytes &&
         gst_buffer_get_size(buffer) == output_bytes_ && has_true_meta(buffer) &&
         has_zero_padding(buffer);
}

bool RawConverter::has_zero_padding(GstBuffer* buffer) const {
  const raw::Frame& frame = input().frame();
  // Most widths have none, and a device's memory is then not even mapped.
  if (rows().stride == frame.row_bytes())
    return true;
  const MappedSource mapped(buffer, rows());
  for (size_t y = 0; y < frame.height; y++) {
    for (size_t x = frame.row_bytes(); x < rows().stride; x++) {
      uint8_t padding = 0;
      mapped.source().copy(y * rows().stride + x, 1, &padding);
      if (padding != 0)
        return false;
    }
  }
  return true;
}

bool RawConverter::has_true_meta(GstBuffer* buffer) const {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  if (meta == nullptr)
    return true;
  // Grey goes out as video/x-raw, for which a meta must name the format.
  if (input().is_relabelled() ||
      (input().frame().format.is_mono() && meta->format == GST_VIDEO_FORMAT_ENCODED))
    return false;
  return meta->n_planes == 0 || meta->stride[0] == stride_.bytes;
}

bool RawConverter::can_overwrite(GstBuffer* buffer) const {
  if (!gst_buffer_is_writable(buffer) || gst_buffer_n_memory(buffer) != 1)
    return false;
  GstMemory* memory = gst_buffer_peek_memory(buffer, 0);
  return is_system_memory(memory) && gst_memory_is_writable(memory) &&
         !GST_MEMORY_IS_READONLY(memory) && GST_MINI_OBJECT_REFCOUNT_VALUE(memory) == 1 &&
         loop_.fits_in_place(rows(), memory->size, stride_.bytes) &&
         can_remove_stale_metas(buffer, keeps_size()) &&
         reinterpret_cast<uintptr_t>(Map(memory, GST_MAP_READ).bytes().data()) % kFrameAlignment ==
             0;
}

Route RawConverter::route_for(GstBuffer* buffer) const {
  if (is_output_already(buffer))
    return Route::passthrough;
  return can_overwrite(buffer) ? Route::in_place : Route::copy;
}

void RawConverter::convert(GstBuffer* input, GstBuffer* output) {
  // Downstream's pool may lay rows out its own way.
  const GstVideoMeta* meta = gst_buffer_get_video_meta(output);
  if (meta != nullptr && meta->n_planes == 0)
    meta = nullptr;
  const raw::StatedStride stride =
      meta != nullptr ? raw::StatedStride{meta->stride[0], "downstream's pool"} : stride_;
  const size_t offset = meta != nullptr ? meta->offset[0] : 0;
  const size_t bytes =
      raw::checked_extent(loop_.output(), stride) + stride.bytes - loop_.output().row_bytes();
  const size_t size = gst_buffer_get_size(output);
  if (offset > size || bytes > size - offset) {
    throw raw::Error("Downstream's pool gave a buffer of ", size, " bytes, but the frame takes ",
                     bytes, " from offset ", offset);
  }
  if (meta == nullptr)
    gst_buffer_set_size(output, static_cast<gssize>(bytes));

  const MappedSource mapped(input, rows());
  const BufferMap map(output, GST_MAP_WRITE);
  ask_for_huge_pages(output, map.bytes());
  const raw::Target target{&map.bytes()[offset], static_cast<size_t>(stride.bytes)};
  std::fill_n(map.bytes().begin(), offset, 0);
  std::fill(map.bytes().begin() + static_cast<ptrdiff_t>(offset + bytes), map.bytes().end(), 0);
  prepare(input, mapped.source(), output);
  workers_.run([&](size_t band) { loop_.convert(mapped.source(), target, band); });
  if (const auto rest = crop_after(input, loop_.input(), this->input().crop()))
    write_crop_meta(output, *rest);
}

void RawConverter::convert_in_place(GstBuffer* buffer) {
  {
    const MappedSource mapped(buffer, rows(), GST_MAP_READWRITE);
    const raw::Target target{mapped.start(), static_cast<size_t>(stride_.bytes)};
    prepare(buffer, mapped.source(), buffer);
    workers_.run([&](size_t band) { loop_.convert_in_place(mapped.source(), target, band); });
  }
  gst_buffer_set_size(buffer, static_cast<gssize>(output_bytes_));
  const auto rest = crop_after(buffer, loop_.input(), input().crop());
  remove_stale_metas(buffer, keeps_size());
  if (rest)
    write_crop_meta(buffer, *rest);
}

}  // namespace bayerpacked
