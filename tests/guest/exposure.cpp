// SPDX-License-Identifier: LGPL-2.1-or-later
// Automatic exposure and the tags that follow it, on a sensor whose controls act two frames late.
#include <cmath>
#include <numeric>

#include "guest/board.h"

namespace test {
namespace {

constexpr const char* kAutomatic = "auto-exposure=true";
// Slow enough that an emulated machine loses no frame.
constexpr const char* kUnpacked =
    " ! video/x-bayer,framerate=10/1 ! bayerpackedunpack ! "
    "video/x-bayer,format={rggb16le,grbg16le} ! queue";

// Above the sensor's black, from 0 to 1.
double level_of(GstBuffer* words) { return (mean_of(words) - 4096) / 61439; }

bool is_well_exposed(double level) { return level > 0.13 && level < 0.19; }

// From the frame that first shows a change of light.
void check_settles(Pipeline& pipeline) {
  Ref<GstBuffer> frame = pipeline.next();
  for (int i = 0; is_well_exposed(level_of(frame.get())); i++) {
    CHECK(i < 20);
    frame = pipeline.next();
  }
  for (const uint64_t first = frame->offset; frame->offset < first + 15;)
    frame = pipeline.next();
  const double settled = level_of(frame.get());
  CHECK(is_well_exposed(settled));
  for (int i = 0; i < 8; i++)
    CHECK(std::abs(level_of(pipeline.next().get()) / settled - 1) < 0.01);
}

TEST(exposure_settles_after_a_sixteenfold_change_and_stays) {
  // The second's gain law is not known.
  for (const Family family : {kCfe, kImx7}) {
    context() = text("family ", family);
    const Board board(family);
    Pipeline pipeline(board.source(kAutomatic) + kUnpacked);
    check_settles(pipeline);
    CHECK_EQ(board.control(V4L2_CID_ANALOGUE_GAIN), 0);
    board.set_light(16);
    check_settles(pipeline);
    CHECK_EQ(board.control(V4L2_CID_EXPOSURE), 596);
    CHECK(board.control(V4L2_CID_ANALOGUE_GAIN) > 0);
    board.set_light(256);
    check_settles(pipeline);
    CHECK_EQ(pipeline.output("framerate"), "10/1");
  }
}

TEST(one_line_gives_a_well_exposed_picture_on_every_board) {
  for (const Family family : kFamilies) {
    context() = text("family ", family);
    const Board board(family);
    if (family == kCfe || family == kCfeMainline)
      board.leave_as_libcamera();
    Pipeline pipeline(board.source(kAutomatic) + " ! bayerdevelop ! video/x-raw,format=RGBx");
    Ref<GstBuffer> frame = pipeline.next();
    for (int i = 0; i < 20; i++)
      frame = pipeline.next();
    const Bytes picture = bytes_of(frame.get());
    const auto bar = [&](size_t index) { return &picture.at(4 * (index * 164 / 8 + 10)); };
    CHECK(std::min({bar(0)[0], bar(0)[1], bar(0)[2]}) > 150);
    CHECK(bar(5)[0] > 2 * bar(5)[2] && bar(6)[2] > 2 * bar(6)[0] && bar(7)[1] < 50);
    // The scene needs about 100 lines, and steering rests within 13% of that.
    CHECK(board.control(V4L2_CID_EXPOSURE) > 85);
  }
}

TEST(exposure_is_left_alone_by_default) {
  Pipeline pipeline(Board(kCfe).source() + " ! bayerpackedunpack");
  for (int i = 0; i < 4; i++)
    check_scene(pipeline, "rggb");
}

Ref<GstTagList> tags_at_the_end(const Pipeline& pipeline) {
  const Ref<GstEvent> event = adopt(
      gst_pad_get_sticky_event(GST_PAD(pipeline.element("end")->sinkpads->data), GST_EVENT_TAG, 0));
  GstTagList* tags = nullptr;
  gst_event_parse_tag(event.get(), &tags);
  return adopt(gst_tag_list_ref(tags));
}

TEST(model_exposure_time_and_gain_are_sent_as_tags) {
  Pipeline pipeline(Board(kRkcif).source("extra-controls=c,exposure=60,analogue_gain=20"));
  pipeline.next();
  CHECK_SAYS(adopt(gst_tag_list_to_string(tags_at_the_end(pipeline).get())).get(),
             "device-model=(string)imx415,", "capturing-shutter-speed=(fraction)1/100",
             "capturing-iso-speed=(int)200");
}

struct Tagged {
  double seconds = 0;
  std::vector<std::pair<double, double>> seconds_and_levels;
};

GstPadProbeReturn note(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
  Tagged& tagged = *static_cast<Tagged*>(data);
  if ((info->type & GST_PAD_PROBE_TYPE_BUFFER) != 0) {
    tagged.seconds_and_levels.emplace_back(tagged.seconds,
                                           level_of(gst_pad_probe_info_get_buffer(info)));
  } else if (GstEvent* event = gst_pad_probe_info_get_event(info);
             GST_EVENT_TYPE(event) == GST_EVENT_TAG) {
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event, &tags);
    const GValue* time = gst_tag_list_get_value_index(tags, "capturing-shutter-speed", 0);
    tagged.seconds =
        1.0 * gst_value_get_fraction_numerator(time) / gst_value_get_fraction_denominator(time);
  }
  return GST_PAD_PROBE_OK;
}

TEST(each_frame_is_tagged_with_the_exposure_that_it_was_taken_with) {
  Tagged tagged;
  Pipeline pipeline(Board(kCfe).source(kAutomatic) + kUnpacked, GST_STATE_READY);
  gst_pad_add_probe(GST_PAD(pipeline.element("end")->sinkpads->data),
                    GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, note, &tagged, nullptr);
  pipeline.set_state(GST_STATE_PLAYING);
  for (int i = 0; i < 12; i++)
    pipeline.next();
  pipeline.set_state(GST_STATE_NULL);
  const Image usual = scene("rggb", 0, {.depth = 16, .lines = 100});
  const double level_of_a_line =
      (std::accumulate(usual.samples.begin(), usual.samples.end(), 0.0) / usual.samples.size() -
       4160) /
      61439 / 100;
  for (const auto& [seconds, level] : tagged.seconds_and_levels)
    CHECK(std::abs(level - seconds * 6000 * level_of_a_line) < 0.003);
  CHECK(tagged.seconds > 10 * tagged.seconds_and_levels.front().first);
}

TEST(a_dng_carries_them) {
  Pipeline pipeline(Board(kCfe).source("extra-controls=c,exposure=60,analogue_gain=192") +
                    " ! bayerpackedunpack ! bayerdngenc");
  const Bytes dng = bytes_of(pipeline.next().get());
  const std::string contents(dng.begin(), dng.end());
  CHECK(contents.find("imx219") != std::string::npos);
  // ISOSpeedRatings, one SHORT, 400.
  CHECK(contents.find(std::string("\x27\x88\3\0\1\0\0\0\x90\1", 10)) != std::string::npos);
}

}  // namespace
}  // namespace test
