// SPDX-License-Identifier: LGPL-2.1-or-later
// Unpacks a frame from the application's own memory, with the plugin linked in.
#include <gst/app/app.h>
#include <gst/video/video.h>

#include <array>
#include <cstdint>
#include <iostream>

extern "C" {
GST_PLUGIN_STATIC_DECLARE(bayerpacked);
}

namespace {

// Two rows of four 12-bit samples, each padded from 6 bytes to 8.
constexpr gint kStride = 8;
constexpr std::array<uint8_t, 16> kFrame{0x12, 0x45, 0x63, 0x78, 0xab, 0xc9, 0xee, 0xee,
                                         0xff, 0x00, 0x1f, 0x80, 0x7f, 0xf0, 0xee, 0xee};
constexpr std::array<uint16_t, 8> kExpected{0x123, 0x456, 0x789, 0xabc, 0xfff, 0x001, 0x800, 0x7ff};

}  // namespace

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  GST_PLUGIN_STATIC_REGISTER(bayerpacked);

  GError* error = nullptr;
  GstElement* pipeline = gst_parse_launch(
      "appsrc name=in caps=video/x-bayer,format=rggb12p,width=4,height=2,framerate=0/1 ! "
      "bayerpackedunpack ! appsink name=out caps=video/x-bayer,format=rggb12le",
      &error);
  if (error != nullptr) {
    std::cerr << error->message << "\n";
    return 1;
  }
  GstElement* in = gst_bin_get_by_name(GST_BIN(pipeline), "in");
  GstElement* out = gst_bin_get_by_name(GST_BIN(pipeline), "out");
  gst_element_set_state(pipeline, GST_STATE_PLAYING);

  // The meta carries the stride. Bayer has no GstVideoFormat, so it goes as "encoded".
  GstBuffer* buffer = gst_buffer_new_memdup(kFrame.data(), kFrame.size());
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{0};
  std::array<gint, GST_VIDEO_MAX_PLANES> strides{kStride};
  gst_buffer_add_video_meta_full(buffer, GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_ENCODED, 4, 2,
                                 1, offsets.data(), strides.data());
  gst_app_src_push_buffer(GST_APP_SRC(in), buffer);

  std::array<uint16_t, 8> samples{};
  if (GstSample* sample = gst_app_sink_try_pull_sample(GST_APP_SINK(out), 10 * GST_SECOND)) {
    gst_buffer_extract(gst_sample_get_buffer(sample), 0, samples.data(), sizeof samples);
    gst_sample_unref(sample);
  }
  for (uint16_t& sample : samples) {
    sample = GUINT16_FROM_LE(sample);
    std::cout << std::hex << sample << "\n";
  }

  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_object_unref(in);
  gst_object_unref(out);
  gst_object_unref(pipeline);
  return samples == kExpected ? 0 : 1;
}
