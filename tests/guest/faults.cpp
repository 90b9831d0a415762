// SPDX-License-Identifier: LGPL-2.1-or-later
// Everything that can go wrong with a camera.
#include <unistd.h>

#include "guest/camera.h"

#include <algorithm>
#include <utility>

namespace test {
namespace {

std::string source_on(const std::string& path, const std::string& properties = "") {
  return text("v4l2packedsrc name=source device=", path, " ", properties);
}

std::string vivid(const char* path, const std::string& properties = "") {
  return source_on(path, properties) +
         " ! video/x-bayer,format=bggr,width=320,height=180,framerate=30/1";
}

// Every gap in the offsets must be marked, and be counted by a QoS message.
void check_gaps_are_reported(Pipeline& pipeline, uint64_t last) {
  uint64_t missing = 0;
  for (int i = 0; i < 12 || missing == 0; i++) {
    CHECK(i < 200);
    const Ref<GstBuffer> frame = pipeline.next();
    CHECK_EQ(GST_BUFFER_IS_DISCONT(frame.get()), frame->offset != last + 1);
    missing += frame->offset - std::exchange(last, frame->offset) - 1;
  }
  bool counted = false;
  for (const Ref<GstMessage>& message : pipeline.messages()) {
    guint64 dropped = 0;
    if (GST_MESSAGE_TYPE(message.get()) == GST_MESSAGE_QOS)
      gst_message_parse_qos_stats(message.get(), nullptr, nullptr, &dropped);
    counted |= dropped == missing;
  }
  CHECK(counted);
}

TEST(a_missing_device) {
  CHECK_SAYS(Pipeline(source_on("/dev/video99")).error(), "/dev/video99", "--list-devices");
  CHECK_SAYS(Pipeline(source_on("/dev/null")).error(), "not a V4L2 video capture device");
  CHECK_SAYS(Pipeline(source_on("/run/script")).error(), "not a device");
}

TEST(a_busy_device) {
  const Camera camera(kDiscrete);
  Pipeline first(camera.source());
  first.next();
  CHECK_SAYS(Pipeline(camera.source()).error(), camera.path(), "busy", "fuser");
  CHECK(first.next() != nullptr);
}

TEST(a_forbidden_device) {
  Pipeline pipeline(Camera(kDiscrete).source(), GST_STATE_NULL);
  CHECK_EQ(seteuid(65534), 0);
  pipeline.set_state(GST_STATE_READY);
  CHECK_EQ(seteuid(0), 0);
  CHECK_SAYS(pipeline.error(), "No permission", "group");
}

TEST(a_device_with_no_raw_format) {
  CHECK_SAYS(Pipeline(Camera(kNoRaw).source()).error(), "no raw", "YUYV", "v4l2src",
             "input-format");
}

TEST(a_refused_streamon) {
  CHECK_SAYS(Pipeline(Camera(kMediaController).source() + " ! video/x-bayer,width=640").error(),
             "refused", "640x24 grbg12p", "media-ctl");
  CHECK_SAYS(Pipeline(vivid(kVivid, "extra-controls=c,inject_vidioc_streamon_error=1")).error(),
             "refused");
}

TEST(an_io_mode_that_cannot_work) {
  CHECK_SAYS(Pipeline(Camera(kStepwise).source("io-mode=rw")).error(), "io-mode=rw");
  CHECK_SAYS(Pipeline(Camera(kStepwise).source("io-mode=dmabuf-import")).error(), "no pool",
             "io-mode=dmabuf");
}

TEST(a_disconnect) {
  Pipeline pipeline(vivid(kVividToDisconnect));
  pipeline.next();
  set_controls(pipeline, "disconnect=1");
  CHECK_SAYS(pipeline.error(), "unplugged", "cable");
}

TEST(an_unplug_while_a_frame_is_held) {
  const Camera camera(kStepwise);
  Pipeline pipeline(camera.source());
  const Ref<GstBuffer> held = pipeline.next();
  const Bytes before = bytes_of(held.get());
  camera.unplug();
  CHECK_SAYS(pipeline.error(), "unplugged");
  pipeline.set_state(GST_STATE_NULL);
  CHECK_EQ(bytes_of(held.get()), before);
}

TEST(a_fatal_streaming_error) {
  Pipeline pipeline(vivid(kVividMultiplanar));
  pipeline.next();
  set_controls(pipeline, "inject_fatal_streaming_error=1");
  CHECK_SAYS(pipeline.error(), "Input/output error", "dmesg");
}

TEST(a_frame_flagged_as_an_error_is_dropped_with_a_warning) {
  for (const char* path : {kVivid, kVividMultiplanar}) {
    Pipeline pipeline(vivid(path));
    const uint64_t first = pipeline.next()->offset;
    set_controls(pipeline, "inject_v4l2_buf_flag_error=1");
    check_gaps_are_reported(pipeline, first);
    CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "flagged it as an error");
  }
}

TEST(short_frames_are_dropped_with_a_warning) {
  for (const Kind kind : {kDiscrete, kStepwise}) {
    Pipeline pipeline(Camera(kind, kShortFrames).source());
    for (int i = 0; i < 6; i++)
      CHECK(pipeline.next()->offset % 3 != 1);
    CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "Dropped frame 1", "100 bytes", "11888");
  }
}

TEST(frames_that_the_driver_drops_are_reported) {
  Pipeline pipeline(vivid(kVivid));
  const uint64_t first = pipeline.next()->offset;
  set_controls(pipeline, "percentage_of_dropped_buffers=50");
  check_gaps_are_reported(pipeline, first);
  set_controls(pipeline, "percentage_of_dropped_buffers=0");
}

// The camera never sends a frame, so without unlock this would not end.
TEST(a_blocked_wait_can_be_paused_flushed_and_stopped) {
  Pipeline pipeline(Camera(kDiscrete, kStall).source());
  g_usleep(G_USEC_PER_SEC / 2);
  pipeline.set_state(GST_STATE_PAUSED);
  pipeline.set_state(GST_STATE_PLAYING);
  g_usleep(G_USEC_PER_SEC / 5);
  CHECK(gst_element_send_event(pipeline.get(), gst_event_new_eos()));
  CHECK(pipeline.next() == nullptr);
  pipeline.set_state(GST_STATE_NULL);
  pipeline.set_state(GST_STATE_PLAYING);
  g_usleep(G_USEC_PER_SEC / 2);
  CHECK_EQ(gst_element_set_state(pipeline.get(), GST_STATE_NULL), GST_STATE_CHANGE_SUCCESS);
}

TEST(controls_are_set_or_complained_about) {
  Pipeline pipeline(vivid(kVivid,
                          "extra-controls=c,brightness=77,horizontal_flip=true,integer_64_bits=("
                          "gint64)5000000000,string=abc,nonesuch=1,contrast=high"));
  pipeline.next();
  v4l2_control control{V4L2_CID_BRIGHTNESS, 0};
  control_device(kVivid, VIDIOC_G_CTRL, &control);
  CHECK_EQ(control.value, 77);
  const std::string warnings = pipeline.said(GST_MESSAGE_WARNING);
  CHECK_SAYS(warnings, "\"nonesuch\"", "\"contrast\" (0 to 255)");
  CHECK_EQ(std::count(warnings.begin(), warnings.end(), '\n'), 2);
  set_controls(pipeline, "brightness=128,horizontal_flip=false");
  control_device(kVivid, VIDIOC_G_CTRL, &control);
  CHECK_EQ(control.value, 128);
}

}  // namespace
}  // namespace test
