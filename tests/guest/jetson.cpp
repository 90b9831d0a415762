// SPDX-License-Identifier: LGPL-2.1-or-later
// NVIDIA's tegra-video, as driver/tegra.c imitates it.
#include <fstream>

#include "guest/board.h"

namespace test {
namespace {

enum Chip : int { kOrin, kNano, kTx2 };

constexpr const char* kWords = " ! bayerpackedunpack ! video/x-bayer,format={rggb10le,rggb12le}";
// The device tree's default exposure, at 100 microseconds a line.
constexpr unsigned kUsualLines = 25;

// As it is after a boot.
class Jetson {
 public:
  explicit Jetson(Chip chip) : path_(kJetsons.at(chip)) {
    std::ofstream(text("/sys/devices/platform/jetson.", chip, "/reset")) << "1";
  }

  [[nodiscard]] std::string source(const std::string& properties = "") const {
    return text("v4l2packedsrc name=source device=", path_, " ", properties);
  }
  std::string v4l2_ctl(const std::string& arguments) const {
    return shell(text("v4l2-ctl -d ", path_, " ", arguments));
  }

 private:
  std::string path_;
};

void skip(Pipeline& pipeline, int frames) {
  for (int i = 0; i < frames; i++)
    pipeline.next();
}

std::string tags_of(const Pipeline& pipeline) {
  const Ref<GstEvent> event = adopt(gst_pad_get_sticky_event(
      GST_PAD(pipeline.element("source")->srcpads->data), GST_EVENT_TAG, 0));
  CHECK(event != nullptr);
  GstTagList* tags = nullptr;
  gst_event_parse_tag(event.get(), &tags);
  return adopt(gst_tag_list_to_string(tags)).get();
}

TEST(jetson_samples_are_right_with_nothing_set) {
  for (const Chip chip : {kOrin, kNano, kTx2}) {
    context() = text("chip ", chip);
    Pipeline pipeline(Jetson(chip).source());
    check_scene(pipeline, "rggb", {.lines = kUsualLines});
    CHECK_EQ(pipeline.output("format"), "rggb10le");
    CHECK_EQ(pipeline.output("framerate"), "21/1");
    CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
  }
}

TEST(jetson_samples_are_not_shifted_twice) {
  const auto first_frame = [](const std::string& properties, const std::string& rest) {
    Pipeline pipeline(Jetson(kOrin).source(properties) + " ! tee ! queue ! " + rest);
    const Ref<GstBuffer> frame = pipeline.next();
    CHECK_EQ(frame->offset, 0);
    CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
    return bytes_of(frame.get());
  };
  const Bytes words = scene("rggb", 0, {.lines = kUsualLines}).laid_out("16le");
  for (const auto& [source, filter] : {std::pair{"", "sample-shift=6"},
                                       {"sample-shift=0", "sample-shift=6"},
                                       {"", "input-format=rggb16le"}}) {
    context() = text(source, " ! ", filter);
    CHECK_EQ(
        first_frame(source, text("bayerpackedunpack ", filter, " ! video/x-bayer,format=rggb16le")),
        words);
  }
  Image as_written = scene("rggb", 0, {.lines = kUsualLines});
  as_written.depth = 16;
  for (uint16_t& sample : as_written.samples)
    sample = sample << 6 | sample >> 4;
  CHECK_EQ(first_frame("input-format=rggb16le", "identity"), as_written.laid_out("16le"));

  const Bytes picture = first_frame("sample-shift=0", "bayerdevelop sample-shift=6");
  CHECK_EQ(first_frame("", "bayerdevelop sample-shift=6"), picture);
  CHECK_EQ(first_frame("", "bayerdevelop"), picture);

  Pipeline pipeline(Jetson(kOrin).source() + " ! bayerpackedunpack sample-shift=4");
  pipeline.next();
  CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "by 6 bits", "sample-shift=4 on v4l2packedsrc");
}

TEST(jetson_streams_each_mode_at_any_of_its_rates) {
  struct Wish {
    const char* caps;
    Shot shot;
    int rate;
    const char* sensor_mode;
  };
  const Jetson jetson(kOrin);
  for (const Wish& wish : {Wish{"width=128", {128, 48, 10, kUsualLines}, 30, ": 1"},
                           {"width=96", {96, 64, 10, kUsualLines}, 15, ": 2"},
                           {"width=96,framerate=25/1", {96, 64, 10, kUsualLines}, 25, ": 3"},
                           {"format=rggb12le", {64, 32, 12, kUsualLines}, 30, ": 4"},
                           {"width=164,framerate=8/1", {.lines = kUsualLines}, 8, ": 0"}}) {
    context() = wish.caps;
    Pipeline pipeline(text(jetson.source(), " ! video/x-bayer,", wish.caps, kWords));
    check_scene(pipeline, "rggb", wish.shot);
    CHECK_EQ(pipeline.output("framerate"), text(wish.rate, "/1"));
    CHECK_SAYS(jetson.v4l2_ctl("-C sensor_mode,frame_rate,override_enable"),
               text("sensor_mode", wish.sensor_mode), text("frame_rate: ", wish.rate, "000000"),
               "override_enable: 1");
    CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
  }
}

TEST(jetson_offers_what_can_stream) {
  const Pipeline pipeline(Jetson(kOrin).source(), GST_STATE_READY);
  const Ref<GstCaps> offer =
      adopt(gst_pad_query_caps(GST_PAD(pipeline.element("source")->srcpads->data), nullptr));
  const auto offers = [&](const std::string& fields) {
    return gst_caps_can_intersect(
        offer.get(), adopt(gst_caps_from_string(("video/x-bayer," + fields).c_str())).get());
  };
  CHECK(offers("width=96,framerate=40/1") && offers("width=164,framerate=2/1"));
  CHECK(!offers("width=32") && !offers("format=rggb12le,width=164"));
  CHECK(!offers("width=164,framerate=22/1"));
  CHECK(offers("format=y10le,width=128,framerate=20/1"));
}

TEST(jetson_without_mode_ids_says_which_rate_it_gave) {
  Pipeline pipeline(Jetson(kNano).source() + " ! video/x-bayer,width=96,framerate=40/1");
  CHECK_SAYS(pipeline.error(), "40/1 but gave 15/1");
}

TEST(jetson_takes_its_mode_and_rate_from_extra_controls) {
  const Jetson jetson(kOrin);
  Pipeline pipeline(jetson.source("extra-controls=c,sensor_mode=3,frame_rate=20000000") + kWords);
  check_scene(pipeline, "rggb", {96, 64, 10, kUsualLines});
  CHECK_EQ(pipeline.output("framerate"), "20/1");
  set_controls(pipeline, "sensor_mode=1,frame_rate=10000000");
  for (int i = 0; pipeline.output("width") != "128"; i++) {
    CHECK(i < 30);
    pipeline.next();
  }
  CHECK_EQ(pipeline.output("framerate"), "10/1");
  CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
}

TEST(jetson_streams_after_other_programs) {
  for (const char* left : {"-c bypass_mode=1", "-c preferred_stride=330", "-c sensor_mode=2",
                           "-c sensor_mode=1 --try-fmt-video=width=128,height=48"}) {
    context() = left;
    const Jetson jetson(kOrin);
    jetson.v4l2_ctl("--set-fmt-video=width=164,height=120,bytesperline=384");
    jetson.v4l2_ctl(left);
    Pipeline pipeline(jetson.source() + kWords);
    check_scene(pipeline, "rggb", {.lines = kUsualLines});
  }
}

TEST(jetson_names_the_controls_that_spoil_a_stream) {
  {
    Pipeline pipeline(Jetson(kOrin).source("extra-controls=c,preferred_stride=330"));
    pipeline.next();
    CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "330", "multiple of 64", "preferred_stride");
  }
  Pipeline pipeline(Jetson(kOrin).source("extra-controls=c,bypass_mode=1"));
  wait_until([&] { return !pipeline.said(GST_MESSAGE_WARNING).empty(); });
  CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "No frame", "bypass_mode is 1");
}

TEST(jetson_is_left_as_it_was_by_a_look_or_a_failure) {
  const Jetson jetson(kNano);
  jetson.v4l2_ctl("-c bypass_mode=1 --set-fmt-video=width=128,height=48");
  const std::string before = jetson.v4l2_ctl("-V -P -l");
  CHECK_SAYS(before, "30.000");
  const Ref<GstDeviceProvider> provider =
      adopt(gst_device_provider_factory_get_by_name("v4l2packeddeviceprovider"));
  g_list_free_full(gst_device_provider_get_devices(provider.get()), gst_object_unref);
  Pipeline(jetson.source(), GST_STATE_READY).wait_for_state();
  CHECK_EQ(jetson.v4l2_ctl("-V -P -l"), before);
  Pipeline(jetson.source() + " ! video/x-bayer,width=96,framerate=40/1").error();
  CHECK_EQ(jetson.v4l2_ctl("-V -P -l"), before);
}

TEST(jetson_controls_act_and_are_tagged) {
  Pipeline pipeline(Jetson(kOrin).source("extra-controls=c,exposure=4000,gain=32") + kWords);
  check_scene(pipeline, "rggb", {.lines = 80});
  CHECK_SAYS(tags_of(pipeline), "device-model=(string)imx219,", "shutter-speed=(fraction)1/250",
             "iso-speed=(int)200");
  // The driver would clamp this to 171, and then ignore it.
  set_controls(pipeline, "exposure=800,gain=1000");
  skip(pipeline, 12);
  check_scene(pipeline, "rggb", {.lines = 85});
  CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "is at 170, not 1000");
}

TEST(jetson_exposure_is_not_limited_by_the_last_streams_rate) {
  const Jetson jetson(kOrin);
  Pipeline(jetson.source()).next();
  jetson.v4l2_ctl("-c test_light=32");
  Pipeline pipeline(jetson.source("extra-controls=c,exposure=80000") +
                    " ! video/x-bayer,framerate=10/1" + kWords);
  skip(pipeline, 5);
  check_scene(pipeline, "rggb", {.lines = 100});
}

TEST(jetson_auto_exposure_turns_to_gain_at_the_frame_time) {
  const Jetson jetson(kOrin);
  jetson.v4l2_ctl("-c test_light=8");
  Pipeline pipeline(jetson.source("auto-exposure=true") + " ! video/x-bayer,framerate=10/1");
  skip(pipeline, 25);
  const double level = (mean_of(pipeline.next().get()) - 64) / (1023 - 64);
  CHECK(level > 0.13 && level < 0.19);
  CHECK_SAYS(jetson.v4l2_ctl("-C exposure"), ": 100000");
  CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
}

}  // namespace
}  // namespace test
