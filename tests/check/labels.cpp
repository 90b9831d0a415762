// SPDX-License-Identifier: LGPL-2.1-or-later
// Labels that the bytes contradict, and strides and heights that only the bytes can give.
#include <algorithm>

#include "check/dump_files.h"

namespace test {
namespace {

constexpr const char* kUnpack = " ! bayerpackedunpack";

// A mislabelled file may not be whole frames either, which is said at its end.
std::string label_warning(const Bytes& bytes, const std::string& properties) {
  Supplied supplied(bytes, properties + kUnpack);
  CHECK(!supplied.pipeline.rest().empty());
  const std::string said = supplied.pipeline.said(GST_MESSAGE_WARNING);
  std::string warning = said.substr(0, said.find("The last frame"));
  CHECK_EQ(std::count(warning.begin(), warning.end(), '\n'), 1);
  return warning;
}

TEST(mislabelled_files_from_the_field_get_one_warning) {
  const auto check = [](const DumpPlan& plan, const std::string& typed, const std::string& named) {
    context() = typed;
    // One frame, repeated, since they are large.
    DumpPlan single = plan;
    single.frames = 1;
    const Bytes frame = dump_of(single).bytes;
    Bytes bytes;
    for (size_t i = 0; i < plan.frames; i++)
      bytes.insert(bytes.end(), frame.begin(), frame.end());
    CHECK_SAYS(label_warning(bytes, typed), named);
  };
  check({"bggr10lsb", 2304, 1296, 3072, 3}, "format=BG10 width=2304 height=1296",
        "format=bggr10lsb width=2304 stride=3072");
  check({"bggr10p", 1920, 1080, 0, 8}, "format=SBGGR10 width=1920 height=1080",
        "format=bggr10p width=1920");
  check({"rggb12lsb", 1920, 1200, 0, 4}, "format=BayerRG12 width=1920 height=1200",
        "format=rggb12lsb width=1920");
  constexpr size_t kHeight = 3040 / kHeightDivisor;
  check({"rggb16pisp1", 4056, kHeight, 4096, 3},
        text("format=SRGGB12_CSI2P width=4056 height=", kHeight), "format=rggb16pisp1 width=4056");
  check({"rggb10p", 1456, 1088, 1824}, "format=pRAA width=840 height=640",
        "width=1456 stride=1824");
  check({"y12gige", 640, 480}, "format=y12p width=640 height=480", "format=y12gige");
  check({"rggb12le", 640, 480}, "format=rggb width=640 height=480", "format=rggb12le width=640");
}

TEST(words_with_the_sample_on_top_get_the_shift) {
  Image image = dump_of({"rggb10le", 640, 480}).images[0];
  CHECK_SAYS(label_warning(image.laid_out("16le"), "format=SRGGB10 width=640 height=480"),
             "sample-shift=6");
}

TEST(a_size_error_names_the_packing_that_fits) {
  const Bytes bytes = dump_of({"grbg10p", 640, 480}).bytes;
  for (const Supply supply : kSupplies)
    CHECK_SAYS(Supplied(bytes, "format=SGRBG10 width=640 height=480", supply).pipeline.error(),
               "384000", "grbg10p fits exactly");
  CHECK_SAYS(Rig("bayerpackedunpack", bayer_caps("grbg10le", 640, 480)).refusal(bytes.size()),
             "grbg10p fits exactly");
  CHECK_SAYS(Rig("bayerpackedunpack", bayer_caps("y10p", 1280, 800)).refusal(1024000),
             "y fits exactly");
}

TEST(the_content_gives_the_stride_of_a_pipe_or_a_cut_off_recording) {
  Dump dump = dump_of({"rggb12p", 1320, 972, 1984, 3});
  dump.bytes.resize(dump.bytes.size() - 1000000);
  dump.images.pop_back();
  for (const Supply supply : kSupplies) {
    Supplied supplied(dump.bytes, text("format=rggb12p width=1320 height=972", kUnpack), supply);
    check_exact(supplied.pipeline, dump);
    CHECK_SAYS(supplied.pipeline.said(GST_MESSAGE_INFO), "stride 1984");
  }
}

TEST(the_content_chooses_among_strides_that_fit) {
  // 15 frames with a stride of 512 are as long as 16 tight ones.
  const Dump dump = dump_of({"y12p", 320, 240, 512, 15});
  Supplied supplied(dump.bytes, text("format=y12p width=320 height=240", kUnpack));
  check_exact(supplied.pipeline, dump);
  CHECK_EQ(supplied.pipeline.said(GST_MESSAGE_WARNING), "");
}

TEST(the_content_gives_the_rows_stored) {
  std::vector<Dump> dumps{dump_of({"gbrg10p", 2592, 1944 / kHeightDivisor, 3264, 1, 8}),
                          dump_of({"rggb10p", 480, 270, 608, 3, 2}),
                          dump_of({.format = "y12le",
                                   .width = 480,
                                   .height = 270,
                                   .frames = 3,
                                   .extra_rows = 18,
                                   .junk = true})};
  // Here they are more of the picture.
  for (const size_t frames : {1, 3}) {
    Dump& taller = dumps.emplace_back(dump_of({"bggr12p", 480, 288, 0, frames}));
    taller.plan.height = 280;
    for (Image& image : taller.images)
      image = image.cropped(0, 8, 0, 0);
  }
  for (const Dump& dump : dumps) {
    for (const Supply supply : kSupplies) {
      context() = text(dump.plan.description(), " supply ", static_cast<int>(supply));
      Supplied supplied(dump.bytes,
                        text("format=", dump.plan.format, " width=", dump.plan.width,
                             " height=", dump.plan.height, kUnpack),
                        supply);
      check_exact(supplied.pipeline, dump);
      CHECK_EQ(supplied.pipeline.said(GST_MESSAGE_WARNING), "");
    }
  }
}

TEST(a_pipes_first_frame_does_not_wait_for_the_second) {
  const Dump dump = dump_of({"rggb10p", 320, 240});
  Pipeline pipeline("appsrc name=source ! bayerpackedparse format=pRAA width=320 height=240");
  gst_app_src_push_buffer(GST_APP_SRC(pipeline.element("source").get()),
                          writable_buffer(dump.bytes));
  CHECK_EQ(bytes_of(pipeline.next().get()), dump.bytes);
}

size_t warnings_of(const Rig& rig, const Bytes& frame, const std::string& part) {
  size_t count = 0;
  for (int i = 0; i < 3; i++)
    rig.pass(read_only_buffer(frame));
  for (; const Ref<GstMessage> warning = rig.message(GST_MESSAGE_WARNING); count++)
    CHECK_SAYS(text_of(warning.get()), part);
  return count;
}

TEST(filters_check_a_live_source_once_for_each_caps) {
  const Bytes frame = dump_of({"rggb10lsb", 320, 240, 640}).bytes;
  const std::string named = "format=rggb10lsb width=320 stride=640";
  for (const std::string launch :
       {"bayerpackedunpack", "bayerdevelop", "bayerpackedunpack ! bayerdevelop"}) {
    context() = launch;
    const Rig rig(launch, bayer_caps("rggb10le", 320, 240));
    // A camera may start with a black frame.
    rig.pass(read_only_buffer(Bytes(frame.size())));
    CHECK_EQ(warnings_of(rig, frame, named), 1);
    rig.set_input_caps(bayer_caps("rggb10p", 320, 240));
    CHECK_EQ(warnings_of(rig, frame, named), 1);
    rig.set_input_caps(bayer_caps("rggb10lsb", 320, 240));
    CHECK_EQ(warnings_of(rig, frame, named), 0);
  }
}

TEST(a_property_turns_the_check_off) {
  const Bytes frame = dump_of({"rggb10lsb", 320, 240}).bytes;
  for (const char* element : {"bayerpackedunpack", "bayerdevelop"})
    CHECK_EQ(warnings_of(Rig(text(element, " check-label=false"), bayer_caps("rggb10p", 320, 240)),
                         frame, ""),
             0);
  Supplied supplied(frame, text("format=rggb10p width=320 height=240 check-label=false", kUnpack));
  CHECK_EQ(supplied.pipeline.rest().size(), 1);
  CHECK_EQ(supplied.pipeline.said(GST_MESSAGE_WARNING), "");
}

TEST(true_labels_raise_no_alarm) {
  std::mt19937 random(2);
  const Photo photo = leaves(640, 520, 9);
  for (const std::string& layout : all_layouts()) {
    DumpPlan plan = random_plan(layout, 440, random);
    plan = {.format = plan.format,
            .width = plan.width,
            .height = plan.height,
            .stride = plan.stride,
            .junk = plan.junk,
            .sensor = plan.sensor};
    DumpPlan dark = plan;
    dark.sensor.exposure = 0;
    context() = plan.description();
    for (const Bytes& frame : {Dump(plan, photo).bytes, Dump(dark, photo).bytes,
                               packed(RandomFrame(plan.format, plan.width, plan.height).image,
                                      plan.format, plan.stride)})
      CHECK_EQ(
          warnings_of(Rig("bayerpackedunpack", bayer_caps(plan.format, plan.width, plan.height)),
                      frame, "(no warning is due)"),
          0);
  }
}

TEST(test_patterns_raise_no_alarm) {
  const std::vector<std::string>& layouts = lossless_packed_layouts();
  for (size_t pattern = 0; pattern < 25; pattern++) {
    const Bytes mosaic =
        Pipeline(text("videotestsrc num-buffers=1 kx2=20 ky2=20 kxy=3 pattern=", pattern,
                      " ! video/x-bayer,format=rggb,width=320,height=240"))
            .rest()
            .at(0);
    for (const std::string& layout :
         {std::string(), std::string("12le"), layouts[pattern % layouts.size()]}) {
      context() = text(pattern, " ", layout);
      const std::string format = "rggb" + layout;
      Bytes bytes =
          packed(decode("rggb", 320, 240, 320, mosaic), format, Name(format).row_bytes(320));
      const Bytes frame = bytes;
      bytes.insert(bytes.end(), frame.begin(), frame.end());
      Supplied supplied(bytes, text("format=", format, " width=320 height=240"), Supply::piped);
      CHECK_EQ(supplied.pipeline.rest(), std::vector<Bytes>{frame, frame});
      CHECK_EQ(supplied.pipeline.said(GST_MESSAGE_WARNING), "");
    }
  }
}

TEST(ramps_raise_no_alarm) {
  for (const auto& [across, down] :
       {std::pair(1, 1), {7, 13}, {37, 101}, {16, 0}, {0, 16}, {1, 320}, {3, -3}}) {
    for (const char* format : {"rggb12p", "y10lsb", "y16le", "rggb"}) {
      context() = text(format, " ", across, " ", down);
      const Name name(format);
      Image image{name.order, name.depth, 320, 240, {}};
      for (int i = 0; i < 320 * 240; i++)
        image.samples.push_back((i % 320 * across + i / 320 * down) & ((1 << name.depth) - 1));
      CHECK_EQ(warnings_of(Rig("bayerpackedunpack", bayer_caps(format, 320, 240)),
                           packed(image, format, name.row_bytes(320)), "(no warning is due)"),
               0);
    }
  }
}

}  // namespace
}  // namespace test
