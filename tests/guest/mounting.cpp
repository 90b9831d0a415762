// SPDX-License-Identifier: LGPL-2.1-or-later
// Sensors that are not mounted upright: the orientation tag, and auto-rotate.
#include "guest/board.h"

namespace test {
namespace {

Board mounted_at(int degrees) {
  Board board(kCfe);
  board.set_control(V4L2_CID_CAMERA_SENSOR_ROTATION, degrees);
  return board;
}

std::string orientation_from(Pipeline& pipeline) {
  pipeline.next();
  const Ref<GstEvent> event = adopt(
      gst_pad_get_sticky_event(GST_PAD(pipeline.element("end")->sinkpads->data), GST_EVENT_TAG, 0));
  GstTagList* tags = nullptr;
  gst_event_parse_tag(event.get(), &tags);
  const gchar* orientation = "none";
  gst_tag_list_peek_string_index(tags, GST_TAG_IMAGE_ORIENTATION, 0, &orientation);
  return orientation;
}

TEST(the_orientation_tag_is_true_for_the_flips_in_force) {
  struct Case {
    int mounting;
    int horizontal;
    int vertical;
    const char* tag;
  };
  // V4L2 counts anticlockwise, and the tag clockwise.
  for (const Case& each : {Case{0, 0, 0, "rotate-0"}, Case{180, 0, 0, "rotate-180"},
                           Case{180, 1, 1, "rotate-0"}, Case{180, 1, 0, "flip-rotate-180"},
                           Case{180, 0, 1, "flip-rotate-0"}, Case{90, 0, 0, "rotate-270"},
                           Case{90, 0, 1, "flip-rotate-90"}, Case{270, 1, 0, "flip-rotate-90"}}) {
    context() = text(each.mounting, " degrees, flips ", each.horizontal, each.vertical);
    const Board board = mounted_at(each.mounting);
    board.set_control(V4L2_CID_HFLIP, each.horizontal);
    board.set_control(V4L2_CID_VFLIP, each.vertical);
    Pipeline pipeline(board.source());
    CHECK_EQ(orientation_from(pipeline), each.tag);
  }
  Pipeline unstated(Board(kImx7).source("auto-rotate=true"));
  CHECK_EQ(orientation_from(unstated), "none");
}

TEST(a_sensor_that_is_upside_down_stays_so_by_default_and_its_dng_says_it) {
  {
    Pipeline pipeline(mounted_at(180).source() + " ! bayerpackedunpack");
    check_scene(pipeline, "rggb", {.mirrored = true});
  }
  Pipeline pipeline(mounted_at(180).source() + " ! bayerpackedunpack ! bayerdngenc");
  const Bytes dng = bytes_of(pipeline.next().get());
  // Orientation, one SHORT, 3.
  CHECK(std::string(dng.begin(), dng.end()).find(std::string("\x12\1\3\0\1\0\0\0\3\0", 10)) !=
        std::string::npos);
}

// The numbers are those of driver/sensor.c.
TEST(the_meta_says_the_modes_crop_and_the_flips_against_the_upright_picture) {
  const auto view = [](const Board& board, const std::string& properties, int width) {
    Pipeline pipeline(text(board.source(properties), " ! video/x-bayer,width=", width));
    const Ref<GstBuffer> frame = pipeline.next();
    const GstStructure* fields =
        gst_custom_meta_get_structure(gst_buffer_get_custom_meta(frame.get(), "BayerFrameMeta"));
    std::string all;
    for (const char* name : {"crop-left", "crop-top", "crop-width", "crop-height", "sensor-width",
                             "sensor-height", "horizontal-flip", "vertical-flip"}) {
      if (const GValue* value = gst_structure_get_value(fields, name))
        all += text(all.empty() ? "" : " ", adopt(gst_value_serialize(value)).get());
    }
    return all;
  };
  CHECK_EQ(view(mounted_at(0), "", 164), "0 0 1968 1440 1968 1440 false false");
  CHECK_EQ(view(mounted_at(0), "extra-controls=c,horizontal_flip=1", 256),
           "16 100 256 64 1968 1440 true false");
  CHECK_EQ(view(mounted_at(180), "", 256), "1696 1276 256 64 1968 1440 true true");
  CHECK_EQ(view(mounted_at(180), "auto-rotate=true", 256),
           "1696 1276 256 64 1968 1440 false false");
  CHECK_EQ(view(Board(kRkcif), "", 256), "false false");
}

TEST(auto_rotate_gives_an_upright_picture_whatever_flips_were_left) {
  for (const int mounting : {180, 0}) {
    for (const int left : {0, 1}) {
      context() = text(mounting, " degrees, flips ", left);
      const Board board = mounted_at(mounting);
      board.set_control(V4L2_CID_HFLIP, left);
      board.set_control(V4L2_CID_VFLIP, left);
      Pipeline pipeline(board.source("auto-rotate=true") + " ! bayerpackedunpack");
      check_scene(pipeline, mounting == 180 ? "bggr" : "rggb");
      CHECK_EQ(orientation_from(pipeline), "rotate-0");
      CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
    }
  }
}

TEST(a_flip_in_extra_controls_overrules_auto_rotate) {
  Pipeline pipeline(mounted_at(180).source("auto-rotate=true extra-controls=c,Horizontal-Flip=0") +
                    " ! bayerpackedunpack");
  check_scene(pipeline, "gbrg", {.mirrored = true});
  CHECK_EQ(orientation_from(pipeline), "flip-rotate-0");
  set_controls(pipeline, "exposure=4");
  for (int i = 0; orientation_from(pipeline) != "rotate-0"; i++)
    CHECK(i < 100);
}

TEST(auto_rotate_says_that_flips_cannot_undo_a_quarter_turn) {
  Pipeline pipeline(mounted_at(90).source("auto-rotate=true"));
  CHECK_EQ(orientation_from(pipeline), "rotate-270");
  CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "mounted at 90 degrees", "videoflip");
}

}  // namespace
}  // namespace test
