// SPDX-License-Identifier: LGPL-2.1-or-later
// Sensors and receivers with habits of their own in exposure, gain, black and the samples' place.
#include <cmath>

#include "guest/board.h"

namespace test {
namespace {

// As in driver/packedcam.h.
constexpr uint32_t kModelControl = V4L2_CID_USER_BASE + 0xf010;
constexpr uint32_t kShiftControl = V4L2_CID_USER_BASE + 0xf011;
enum Model : int { kOwnModel, kImx219, kImx296, kOv5640, kOv5647, kUvc };

// A frame is then 600 lines, or 100 ms.
constexpr const char* kUnpacked =
    " ! video/x-bayer,framerate=10/1 ! bayerpackedunpack ! "
    "video/x-bayer,format={rggb16le,grbg16le} ! queue";

Board fitted_with(Model model, int light = 256) {
  Board board(kCfe);
  board.set_control(kModelControl, model);
  board.set_light(light);
  return board;
}

double level_of(GstBuffer* words, double black) {
  return (mean_of(words) - black) / (65535 - black);
}

// Returns the last frame.
Ref<GstBuffer> check_ends_well_exposed(Pipeline& pipeline, double black) {
  Ref<GstBuffer> frame;
  for (int i = 0, good = 0; good < 6; i++) {
    frame = pipeline.next();
    const double level = level_of(frame.get(), black);
    context() = text("frame ", i, " has a level of ", level);
    CHECK(i < 50);
    good = level > 0.135 && level < 0.185 ? good + 1 : 0;
  }
  return frame;
}

// Empty if the frame's meta has no such field.
std::string stated_on(GstBuffer* frame, const char* field) {
  const GValue* value = gst_structure_get_value(
      gst_custom_meta_get_structure(gst_buffer_get_custom_meta(frame, "BayerFrameMeta")), field);
  return value != nullptr ? adopt(gst_value_serialize(value)).get() : "";
}

TEST(an_imx296_turns_to_gain_at_the_end_of_its_frame) {
  const Board board = fitted_with(kImx296, 16);
  Pipeline pipeline(board.source("auto-exposure=true") + kUnpacked);
  check_ends_well_exposed(pipeline, 3840);
  CHECK_EQ(board.control(V4L2_CID_EXPOSURE), 600);
  CHECK(board.control(V4L2_CID_ANALOGUE_GAIN) > 0);
}

TEST(an_ov5640_is_not_steered_below_unity_gain) {
  const Board board = fitted_with(kOv5640);
  Pipeline pipeline(board.source("auto-exposure=true") + kUnpacked);
  check_ends_well_exposed(pipeline, 1024);
  CHECK_EQ(board.control(V4L2_CID_ANALOGUE_GAIN), 16);
}

TEST(a_uvc_camera_is_steered_by_its_absolute_exposure_time) {
  const Board board = fitted_with(kUvc, 16);
  Pipeline pipeline(board.source("auto-exposure=true") + kUnpacked);
  // The camera's own automatic mode took this one.
  CHECK_EQ(stated_on(pipeline.next().get(), "exposure-time"), "");
  CHECK_EQ(stated_on(check_ends_well_exposed(pipeline, 4096).get(), "exposure-time"), "100000000");
  CHECK_EQ(board.control(V4L2_CID_EXPOSURE_ABSOLUTE), 1000);
  CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
}

TEST(an_exposure_longer_than_the_frame_is_not_stated) {
  Pipeline pipeline(
      fitted_with(kUvc).source("extra-controls=c,auto_exposure=1,exposure_time_absolute=3000") +
      kUnpacked);
  CHECK_EQ(stated_on(pipeline.next().get(), "exposure-time"), "");
  CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
}

TEST(the_bad_first_frames_of_an_ov5647_are_left_out) {
  Pipeline pipeline(fitted_with(kOv5647).source() + kUnpacked);
  const Ref<GstBuffer> first = pipeline.next();
  CHECK(level_of(first.get(), 1024) < 0.01);
  CHECK_EQ(first->offset, 2U);
  CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
  for (const Ref<GstMessage>& message : pipeline.messages())
    CHECK(GST_MESSAGE_TYPE(message.get()) != GST_MESSAGE_QOS);
}

TEST(a_known_black_level_is_in_the_meta_and_reaches_the_developer) {
  for (const auto& [model, black] :
       {std::pair{kImx219, 4096U}, {kImx296, 3840U}, {kOv5647, 1024U}}) {
    Pipeline pipeline(fitted_with(model).source() + " ! bayerdevelop name=develop");
    pipeline.next();
    guint used = 0;
    g_object_get(pipeline.element("develop").get(), "black-level", &used, nullptr);
    CHECK_EQ(used, black);
  }
  CHECK_EQ(stated_on(Pipeline(Board(kCfe).source()).next().get(), "black-level"), "4096");
  CHECK_EQ(stated_on(Pipeline(Board(kImx7).source()).next().get(), "black-level"), "");
}

TEST(shifted_samples_come_out_exact_and_are_metered_rightly) {
  for (const int shift : {4, 6}) {
    const Board board(kImx7);
    board.set_control(kShiftControl, shift);
    Pipeline pipeline(board.source(text("sample-shift=", shift)) + " ! bayerpackedunpack");
    check_scene(pipeline, "grbg");
    CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
  }
  const Board board(kImx7);
  board.set_control(kShiftControl, 4);
  Pipeline pipeline(board.source("sample-shift=4 auto-exposure=true") + kUnpacked);
  check_ends_well_exposed(pipeline, 4096);
}

TEST(a_sample_shift_that_cannot_be_is_refused) {
  CHECK_SAYS(Pipeline(Board(kImx7).source("sample-shift=7")).error(), "sample-shift of 7",
             "no room");
  CHECK_SAYS(Pipeline(Board(kCfe).source("sample-shift=2")).error(), "16-bit words", "rggb10p");
}

}  // namespace
}  // namespace test
