// SPDX-License-Identifier: LGPL-2.1-or-later
// Output that is ordinary video, with planes and perhaps a GstVideoMeta.
#pragma once

#include <gst/video/video.h>

#include <cstdint>

namespace bayerpacked {

// Throws Error unless the caps are fixed video/x-raw of a size within our limits.
GstVideoInfo video_info_of(const GstCaps* caps);

// As require_pool(), for the query's video caps. Downstream's pool may choose its own strides if
// downstream reads GstVideoMeta.
void require_video_pool(GstQuery* query);

// A frame mapped for writing, whose rows are known to lie within its buffer.
class VideoOutput {
 public:
  VideoOutput(const GstVideoInfo& info, GstBuffer* buffer);
  VideoOutput(const VideoOutput&) = delete;
  VideoOutput& operator=(const VideoOutput&) = delete;
  ~VideoOutput() { gst_video_frame_unmap(&frame_); }

  [[nodiscard]] size_t planes() const { return GST_VIDEO_FRAME_N_PLANES(&frame_); }
  [[nodiscard]] uint8_t* data(size_t plane) const {
    return static_cast<uint8_t*>(GST_VIDEO_FRAME_PLANE_DATA(&frame_, plane));
  }
  [[nodiscard]] size_t stride(size_t plane) const {
    return GST_VIDEO_FRAME_PLANE_STRIDE(&frame_, plane);
  }

 private:
  GstVideoFrame frame_{};
};

}  // namespace bayerpacked
