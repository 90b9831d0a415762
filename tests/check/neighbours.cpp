// SPDX-License-Identifier: LGPL-2.1-or-later
// What goes wrong between our elements and stock ones: QoS, gaps, and sizes that crash bayer2rgb.
#include <algorithm>

#include "support/pipeline.h"

namespace test {
namespace {

constexpr const char* kSource =
    "videotestsrc num-buffers=3 ! video/x-bayer,format=rggb,height=8,width=";
// On GStreamer 1.24 and later, bayer2rgb would take 16 bits too.
constexpr const char* kEightBits = " ! video/x-bayer,format={rggb,grbg,gbrg,bggr}";
constexpr const char* kDemosaic = " ! bayer2rgb ! videoconvert ! video/x-raw,format=RGB";

std::vector<std::string> lossless_elements() {
  std::vector<std::string> elements{"bayerpackedunpack", "bayerpackedpack"};
#ifdef HAVE_BAYERDNG
  elements.emplace_back("bayerdngenc");
#endif
  return elements;
}

size_t lines_in(const std::string& said) { return std::count(said.begin(), said.end(), '\n'); }

TEST(lossless_elements_drop_late_frames_only_on_request) {
  for (const std::string& element : lossless_elements()) {
    for (const bool asked : {false, true}) {
      const Rig rig(context() = element + (asked ? " qos=true" : ""), bayer_caps("rggb12le", 8, 4));
      gst_harness_push_upstream_event(
          rig.harness(), gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, GST_SECOND, GST_SECOND));
      GstBuffer* late = writable_buffer(Bytes(64));
      GST_BUFFER_PTS(late) = GST_SECOND;
      CHECK_EQ(gst_harness_push(rig.harness(), late), GST_FLOW_OK);
      CHECK_EQ(gst_harness_buffers_in_queue(rig.harness()), asked ? 0 : 1);
    }
  }
}

TEST(a_slow_preview_costs_the_recording_no_frame) {
  Pipeline pipeline(
      "videotestsrc is-live=true num-buffers=30 ! video/x-bayer,width=64,height=8,framerate=200/1 "
      "! "
      "bayerpackedpack ! bayerpackedunpack ! tee name=both ! queue max-size-buffers=2 ! "
      "identity sleep-time=20000 ! fakesink sync=true qos=true async=false both. ! queue");
  CHECK_EQ(pipeline.rest().size(), 30);
}

TEST(an_empty_gap_buffer_passes_as_a_gap) {
  std::vector<std::string> elements = lossless_elements();
  elements.insert(elements.end(), {"bayerlevels", "bayerdevelop"});
  for (const std::string& element : elements) {
    const Rig rig(context() = element, bayer_caps("rggb12le", 8, 4));
    GstBuffer* gap = gst_buffer_new();
    GST_BUFFER_FLAG_SET(gap, GST_BUFFER_FLAG_GAP);
    GST_BUFFER_PTS(gap) = 5;
    GST_BUFFER_DURATION(gap) = 7;
    CHECK_EQ(gst_harness_push(rig.harness(), gap), GST_FLOW_OK);
    CHECK_EQ(gst_harness_buffers_in_queue(rig.harness()), 0);
    Ref<GstEvent> last;
    while (GstEvent* event = gst_harness_try_pull_event(rig.harness()))
      last.reset(event);
    CHECK(last && GST_EVENT_TYPE(last.get()) == GST_EVENT_GAP);
    GstClockTime time = 0;
    GstClockTime duration = 0;
    gst_event_parse_gap(last.get(), &time, &duration);
    CHECK(time == 5 && duration == 7);
    CHECK(!rig.convert(Bytes(64)).empty());
  }
}

TEST(bayer2rgb_gets_an_even_width_with_a_warning) {
  for (const std::string between :
       {"", " ! queue ! tee ! queue", " ! ( queue ! identity )", " ! queue ! bayerlevels"}) {
    Pipeline pipeline(context() = text(kSource, "640 ! bayerpackedunpack crop-left=1", between,
                                       kEightBits, kDemosaic));
    CHECK_EQ(pipeline.rest().size(), 3);
    CHECK_EQ(pipeline.output("width"), "638");
    CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "639x8", "638");
    CHECK_EQ(lines_in(pipeline.said(GST_MESSAGE_WARNING)), 1);
  }
}

TEST(a_slider_may_cross_odd_widths_and_it_is_the_last_column_that_goes) {
  const RandomFrame frame("rggb12p", 640, 4);
  const Rig rig(text("bayerpackedunpack name=unpack", kEightBits,
                     " ! bayer2rgb ! video/x-raw,format=RGBx ! videoconvert"),
                bayer_caps(frame.format, 640, 4), "video/x-raw,format=xRGB");
  const Ref<GstElement> unpack = adopt(gst_bin_get_by_name(GST_BIN(rig.element()), "unpack"));
  for (guint left = 0; left < 6; left++) {
    g_object_set(unpack.get(), "crop-left", left, nullptr);
    const Bytes picture = rig.convert(frame.bytes);
    const Image image = frame.image.cropped(0, 0, left, left % 2);
    CHECK_EQ(picture.size(), 4 * image.samples.size());
    for (size_t x = 0; x < image.width; x++) {
      const size_t channel = std::string_view("xrgb").find(Name(image.order).colour_at(x, 0));
      CHECK_EQ(picture[4 * x + channel], image.at(x, 0) >> 4);
    }
  }
}

TEST(other_consumers_keep_their_odd_widths) {
  const std::string odd = text(kSource, "640 ! bayerpackedunpack crop-left=1", kEightBits);
  Pipeline alone(odd + " ! queue");
  CHECK_EQ(alone.rest().size(), 3);
  CHECK_EQ(alone.output("width"), "639");
  CHECK_EQ(alone.said(GST_MESSAGE_WARNING), "");

  const std::string shared = odd + " ! tee name=both ! queue";
  const std::string rest = text(kDemosaic, " ! fakesink both. ! queue");
  CHECK_SAYS(Pipeline(shared + rest).error(), "639x8", "crop-right", "straight before bayer2rgb");
  Pipeline cured(text(shared, " ! bayerpackedunpack", kEightBits, rest));
  CHECK_EQ(cured.rest().size(), 3);
  CHECK_EQ(cured.output("width"), "639");
}

TEST(sizes_that_cannot_be_trimmed_for_bayer2rgb_are_errors) {
  const auto error = [](const char* element) {
    return Pipeline(text(kSource, "640 ! ", element, kEightBits, kDemosaic)).error();
  };
  CHECK_SAYS(error("bayerpackedunpack crop-left=639"), "1x8", "2x2");
  CHECK_SAYS(error("bayerpackedunpack crop-top=7"), "640x1", "2x2");
  CHECK_SAYS(error("bayerpackedparse format=rggb width=639 height=8 stride=640 ! queue"), "639x8",
             "crop-right");
}

#ifdef HAVE_BAYERDNG
TEST(a_dng_with_fewer_bits_than_the_camera_gave_is_warned_about) {
  const std::string camera = text(
      kSource,
      "64 ! bayerpackedpack ! video/x-bayer,format=rggb12p ! bayerpackedunpack ! tee name=both");
  const std::string preview =
      text(kEightBits, kDemosaic, " ! fakesink both. ! queue ! bayerdngenc");
  Pipeline narrowed(camera + " ! queue" + preview);
  CHECK_EQ(narrowed.rest().size(), 3);
  CHECK_SAYS(narrowed.said(GST_MESSAGE_WARNING), "8 bits", "12", "bayerlevels");
  CHECK_EQ(lines_in(narrowed.said(GST_MESSAGE_WARNING)), 1);

  Pipeline cured(camera + " ! queue ! bayerlevels" + preview);
  CHECK(cured.rest().at(0).size() > size_t{2} * 64 * 8);
  CHECK_EQ(cured.said(GST_MESSAGE_WARNING), "");
}
#endif

}  // namespace
}  // namespace test
