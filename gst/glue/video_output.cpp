// SPDX-License-Identifier: LGPL-2.1-or-later
#include "glue/video_output.h"

#include <algorithm>

#include "glue/caps.h"
#include "glue/pool.h"

namespace bayerpacked {
namespace {

// GStreamer maps a frame without asking whether its meta fits the buffer.
void check_planes(const GstVideoInfo& info, GstBuffer* buffer) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  if (meta != nullptr &&
      (meta->format != info.finfo->format || meta->n_planes != info.finfo->n_planes ||
       int64_t{meta->width} < info.width || int64_t{meta->height} < info.height)) {
    throw raw::Error("Downstream's pool gave a ", meta->width, "x", meta->height, " frame of ",
                     meta->n_planes, " planes, but the caps say ", info.width, "x", info.height,
                     " ", info.finfo->name);
  }
  const uint64_t size = gst_buffer_get_size(buffer);
  for (guint component = 0; component < info.finfo->n_components; component++) {
    const guint plane = GST_VIDEO_INFO_COMP_PLANE(&info, component);
    const int64_t stride = meta != nullptr ? meta->stride[plane] : info.stride[plane];
    const uint64_t offset = meta != nullptr ? meta->offset[plane] : info.offset[plane];
    const int64_t row = int64_t{GST_VIDEO_INFO_COMP_WIDTH(&info, component)} *
                        GST_VIDEO_INFO_COMP_PSTRIDE(&info, component);
    const int64_t rows = GST_VIDEO_INFO_COMP_HEIGHT(&info, component);
    if (stride < row || offset > size ||
        static_cast<uint64_t>(stride * (rows - 1) + row) > size - offset) {
      throw raw::Error("Downstream's pool gave a buffer of ", size, " bytes, but plane ", plane,
                       " takes ", rows, " rows of ", row, " bytes, with a stride of ", stride,
                       " from offset ", offset);
    }
  }
}

// So that a frame's bytes do not depend on what its buffer held. A pool that lays frames out its
// own way may keep something between the rows.
void zero_padding(const GstVideoInfo& info, const GstVideoFrame& frame) {
  const guint planes = info.finfo->n_planes;
  if (gst_buffer_n_memory(frame.buffer) != 1 || gst_buffer_get_size(frame.buffer) < info.size ||
      !std::equal(info.stride, info.stride + planes, frame.info.stride) ||
      !std::equal(info.offset, info.offset + planes, frame.info.offset))
    return;
  // Our formats have their planes in the order of their components.
  for (guint plane = 0; plane < planes; plane++) {
    auto* data = static_cast<uint8_t*>(frame.data[plane]);
    const size_t stride = info.stride[plane];
    const size_t rows = GST_VIDEO_INFO_COMP_HEIGHT(&info, plane);
    const size_t row =
        GST_VIDEO_INFO_COMP_WIDTH(&info, plane) * GST_VIDEO_INFO_COMP_PSTRIDE(&info, plane);
    for (size_t y = 0; row < stride && y < rows; y++)
      std::fill_n(data + y * stride + row, stride - row, 0);
    std::fill(data + rows * stride,
              data + (plane + 1 < planes ? info.offset[plane + 1] : info.size) - info.offset[plane],
              0);
  }
}

}  // namespace

GstVideoInfo video_info_of(const GstCaps* caps) {
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, caps) || info.size > raw::kMaxFrameBytes) {
    throw raw::Error("These caps are not video of at most ", raw::kMaxFrameBytes,
                     " bytes a frame: ", summary_of(caps));
  }
  return info;
}

void require_video_pool(GstQuery* query) {
  GstCaps* caps = nullptr;
  gst_query_parse_allocation(query, &caps, nullptr);
  const size_t bytes = video_info_of(caps).size;
  require_pool(query, bytes);
  GstBufferPool* offered = nullptr;
  gst_query_parse_nth_allocation_pool(query, 0, &offered, nullptr, nullptr, nullptr);
  const Ref<GstBufferPool> pool = adopt(offered);
  if (!pool || !gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr))
    return;
  GstStructure* config = gst_buffer_pool_get_config(pool.get());
  gst_buffer_pool_config_set_params(config, caps, static_cast<guint>(bytes), 0, 0);
  gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  // The base class configures the pool again, and deals with one that refuses.
  gst_buffer_pool_set_config(pool.get(), config);
}

VideoOutput::VideoOutput(const GstVideoInfo& info, GstBuffer* buffer) {
  check_planes(info, buffer);
  if (gst_buffer_get_video_meta(buffer) == nullptr && gst_buffer_get_size(buffer) > info.size)
    gst_buffer_set_size(buffer, static_cast<gssize>(info.size));
  const auto flags = static_cast<GstMapFlags>(GST_MAP_WRITE | int{GST_VIDEO_FRAME_MAP_FLAG_NO_REF});
  if (!gst_video_frame_map(&frame_, &info, buffer, flags))
    throw raw::Error("Cannot map a buffer of ", gst_buffer_get_size(buffer), " bytes as video");
  zero_padding(info, frame_);
}

}  // namespace bayerpacked
