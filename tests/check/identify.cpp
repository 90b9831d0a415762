// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerpackedparse with a format or a size left to the content.
#include <algorithm>
#include <bit>

#include "check/dump_files.h"

namespace test {
namespace {

constexpr const char* kUnpack = " ! bayerpackedunpack";

// A slow machine takes the supplies in turn.
std::span<const Supply> supplies_for(size_t turn) {
  const std::span<const Supply> all(kSupplies);
  return kIsSlowMachine ? all.subspan(turn % all.size(), 1) : all;
}

TEST(nearly_every_generated_dump_is_identified) {
  std::mt19937 random(1);
  Tally tally;
  std::string misses;
  constexpr uint64_t kScenes = kIsSlowMachine ? 1 : 4;
  for (uint64_t seed = 0; seed < kScenes; seed++) {
    const Photo photo = leaves(640, 520, seed);
    for (const std::string& layout : all_layouts()) {
      if (const std::string miss = tally.add({random_plan(layout, 440, random), photo, seed});
          !miss.empty())
        misses += miss + "\n";
    }
  }
  g_print("%s", misses.c_str());
  CHECK_EQ(tally.dumps, 30 * kScenes);
  CHECK(tally.right >= tally.dumps * 95 / 100);
  CHECK(tally.silently_wrong <= 1);
}

TEST(what_is_found_is_exact_and_can_be_pasted) {
  size_t turn = 0;
  for (const DumpPlan& plan : std::vector<DumpPlan>{
           {.format = "rggb10p", .width = 322, .height = 242, .stride = 416, .frames = 3},
           {.format = "grbg12fg",
           .width = 300,
           .height = 200,
           .frames = 2,
           .file_header = 100,
           .junk = true},
           {.format = "y14msb",
           .width = 276,
           .height = 190,
           .frames = 4,
           .extra_rows = 2,
           .frame_header = 64,
           .junk = true},
           {.format = "y12le", .width = 402, .height = 300, .frame_trailer = 800}}) {
    const Dump dump = dump_of(plan);
    for (const Supply supply : supplies_for(turn++)) {
      context() = text(plan.description(), " supply ", static_cast<int>(supply));
      Supplied found(dump.bytes, text("format=auto", kUnpack), supply);
      check_exact(found.pipeline, dump);
      const std::string info = found.pipeline.said(GST_MESSAGE_INFO);
      CHECK_SAYS(
          info, text("Found format=", plan.format, " width=", plan.width, " height=", plan.height));
      const size_t start = info.find("format=");
      Supplied pasted(dump.bytes, info.substr(start, info.find_first_of(".\n") - start) + kUnpack,
                      supply);
      check_exact(pasted.pipeline, dump);
      if (supply != Supply::piped)
        CHECK_EQ(found.pipeline.said(GST_MESSAGE_WARNING), "");
    }
  }
}

TEST(programs_get_an_element_message) {
  Supplied dump(
      dump_of(
          {.format = "bggr12le", .width = 402, .height = 300, .stride = 832, .file_header = 512})
          .bytes,
      "format=auto");
  dump.pipeline.wait_for_state();
  const Ref<GstMessage> message = adopt(gst_bus_pop_filtered(
      adopt(gst_element_get_bus(dump.pipeline.get())).get(), GST_MESSAGE_ELEMENT));
  CHECK(message != nullptr);
  const Ref<GstStructure> expected = adopt(gst_structure_from_string(
      "bayerpacked-identified, format=rggb12le, width=(uint)402, height=(uint)300, "
      "stride=(uint)832, "
      "frame-size=(uint)0, frame-offset=(uint)0, file-offset=(guint64)512, confident=true, "
      "properties=\"format=rggb12le width=402 height=300 stride=832 file-offset=512\"",
      nullptr));
  CHECK(gst_structure_is_subset(gst_message_get_structure(message.get()), expected.get()));
}

TEST(it_says_what_content_cannot_tell) {
  Supplied dump(
      dump_of({.format = "gbrg14le", .width = 320, .height = 240, .sensor{.exposure = 0.2}}).bytes,
      "format=auto");
  dump.pipeline.rest();
  CHECK_SAYS(dump.pipeline.said(GST_MESSAGE_INFO), "format=grbg12le",
             "swapped, the format is gbrg12le", "need 12 bits");
}

TEST(properties_that_are_set_are_constraints) {
  const Dump dump = dump_of({.format = "bggr12p",
                             .width = 320,
                             .height = 240,
                             .stride = 512,
                             .frames = 2,
                             .file_header = 4096});
  for (const char* given : {"format=pBCC", "format=pBCC width=320", "format=pBCC height=240",
                            "format=auto width=320 height=240", "format=auto stride=512",
                            "format=auto frame-size=122880", "format=auto file-offset=4096"}) {
    context() = given;
    Supplied supplied(dump.bytes, text(given, kUnpack));
    check_exact(supplied.pipeline, dump);
    CHECK_EQ(supplied.pipeline.said(GST_MESSAGE_WARNING), "");
    CHECK_EQ(supplied.pipeline.output("format"), given[7] == 'p' ? "bggr16le" : "rggb16le");
  }
  Supplied part(dump.bytes, text("format=auto width=300 height=200", kUnpack));
  CHECK_EQ(part.pipeline.rest(),
           std::vector<Bytes>{dump.images[0].cropped(0, 40, 0, 20).laid_out("16le"),
                              dump.images[1].cropped(0, 40, 0, 20).laid_out("16le")});
}

TEST(constraints_that_would_wrap_32_bits_are_refused) {
  const Dump dump = dump_of({.format = "rggb10p", .width = 1024, .height = 820, .frames = 9});
  const auto refusal = [&](const std::string& properties) {
    return Supplied(dump.bytes, "format=auto " + properties).pipeline.error();
  };
  CHECK_SAYS(refusal("height=1073741824"), "1073741824", "32768");
  CHECK_SAYS(refusal("width=2147483647"), "2147483647", "32768");
  CHECK_SAYS(refusal("stride=131072 height=32768"), "32768 rows", "131072", "2147483647");
  CHECK_SAYS(refusal("stride=2097152"), "2097152", "1048576");
  CHECK_SAYS(refusal("stride=2147483647"), "2147483647");
  CHECK_SAYS(refusal("frame-offset=2147483647"), "no rows");
}

TEST(rows_that_run_on_are_found) {
  const Image image = dump_of({.format = "y12lsb", .width = 321, .height = 240}).images[0];
  Image joined = image;
  joined.width *= joined.height;
  joined.height = 1;
  Supplied supplied(packed(joined, "y12lsb", joined.width * 3 / 2), text("format=auto", kUnpack));
  CHECK_EQ(supplied.pipeline.rest(), std::vector<Bytes>{image.laid_out("16le")});
}

// Beyond the look-ahead, which only a long dump has.
TEST(a_later_and_brighter_frame_loses_no_bits) {
  const Dump dark = dump_of(
      {.format = "y14le", .width = 640, .height = 480, .sensor{.exposure = 0.15, .black = 0}});
  const Dump bright = dump_of({.format = "y14le", .width = 640, .height = 480});
  Bytes bytes;
  for (int frame = 0; frame < 30; frame++)
    bytes.insert(bytes.end(), dark.bytes.begin(), dark.bytes.end());
  bytes.insert(bytes.end(), bright.bytes.begin(), bright.bytes.end());
  for (const Supply supply : supplies_for(2)) {
    Supplied supplied(bytes, text("format=auto", kUnpack), supply);
    const std::vector<Bytes> frames = supplied.pipeline.rest();
    CHECK_EQ(frames.size(), 31);
    CHECK_EQ(frames.back(), bright.images[0].laid_out("16le"));
    CHECK_SAYS(supplied.pipeline.said(GST_MESSAGE_WARNING), "more than 12 bits", "format=y14le");
  }
}

TEST(what_is_no_picture_is_an_error) {
  const Bytes dark =
      dump_of({.format = "rggb12p", .width = 320, .height = 240, .sensor{.exposure = 0}}).bytes;
  for (const Supply supply : supplies_for(0)) {
    CHECK_SAYS(Supplied(random_bytes(200000, 1), "format=auto", supply).pipeline.error(),
               "200000 bytes", "noise");
    CHECK_SAYS(Supplied(Bytes(200000, 16), "format=auto", supply).pipeline.error(), "blank");
    CHECK_SAYS(Supplied(dark, "format=auto", supply).pipeline.error(), "dark frame");
    CHECK_SAYS(Supplied(Bytes(9, 1), "format=auto", supply).pipeline.error(), " 9 bytes",
               "too little");
    CHECK_SAYS(Supplied({}, "format=auto", supply).pipeline.error(), " 0 bytes", "too little");
  }
}

Bytes bit_stream(const Image& image, unsigned depth) {
  Bytes bytes(image.samples.size() * depth / 8);
  for (size_t bit = 0; bit < 8 * bytes.size(); bit++)
    bytes[bit / 8] |= (image.samples[bit / depth] >> (16 - depth + bit % depth) & 1) << bit % 8;
  return bytes;
}

Bytes with_groups_reversed(Bytes bytes, ptrdiff_t group) {
  for (auto at = bytes.begin(); bytes.end() - at >= group; at += group)
    std::reverse(at, at + group);
  return bytes;
}

TEST(a_packing_that_we_do_not_know_is_never_a_confident_answer) {
  const auto dump = [](const std::string& format) {
    return dump_of({.format = format, .width = 384, .height = 256, .sensor{.full_well = 100000}});
  };
  Bytes floats;
  const Image grey = dump("y16le").images[0];
  for (const uint16_t sample : grey.samples) {
    const auto bytes = std::bit_cast<std::array<uint8_t, 4>>(static_cast<float>(sample) / 65535);
    floats.insert(floats.end(), bytes.begin(), bytes.end());
  }
  Bytes swapped_nibbles = dump("rggb12p").bytes;
  for (size_t at = 2; at < swapped_nibbles.size(); at += 3)
    swapped_nibbles[at] = std::rotl(swapped_nibbles[at], 4);
  const std::vector<std::pair<const char*, Bytes>> strangers{
      {"11 bits", bit_stream(dump("rggb16le").images[0], 11)},
      {"13 bits", bit_stream(dump("y16le").images[0], 13)},
      {"6 bits", bit_stream(dump("y16le").images[0], 6)},
      {"big-endian triples", with_groups_reversed(dump("rggb10le32").bytes, 4)},
      {"swapped pairs", with_groups_reversed(dump("rggb10p").bytes, 2)},
      {"swapped words", with_groups_reversed(dump("y12lsb").bytes, 4)},
      {"swapped nibbles", swapped_nibbles},
      {"floats", floats},
      {"RGB", leaves(384, 256, 1).bytes}};
  for (const auto& [name, bytes] : strangers) {
    bayerpacked::raw::Identity found{};
    if (error_of([&, &bytes = bytes] {
          found = bayerpacked::raw::identify(bytes, bytes.size(), {});
        }).empty()) {
      context() = text(name, ": ", found.properties());
      CHECK_SAYS(bayerpacked::raw::joined(found.doubts), "poor fit");
    }
  }
}

TEST(a_close_call_is_a_warning_with_the_runner_up) {
  // With red and blue equal, only its brightness says which diagonal is green.
  Photo grey = leaves(320, 240, 1);
  for (size_t at = 0; at < grey.bytes.size(); at += 3)
    grey.bytes[at] = grey.bytes[at + 2] = grey.bytes[at + 1];
  const Dump dump(
      {.format = "rggb10p", .width = 320, .height = 240, .sensor{.red = 0.6, .blue = 0.6}}, grey);
  Supplied supplied(dump.bytes, "format=auto");
  supplied.pipeline.rest();
  CHECK_SAYS(supplied.pipeline.said(GST_MESSAGE_WARNING), "best guess is format=rggb10p",
             "runners-up are format=grbg10p");
}

TEST(other_kinds_of_file_are_named) {
  for (const auto& [start, kind, advice] :
       std::vector<std::array<std::string, 3>>{{"1f8b0808", "gzip", "zcat"},
                                               {"504b0304", "zip", "unzip"},
                                               {"89504e470d0a1a0a", "PNG", "pngdec"},
                                               {"ffd8ffe0", "JPEG", "jpegdec"},
                                               {"49492a00", "DNG", "LibRaw"},
                                               {"4d4d002a", "TIFF", "LibRaw"},
                                               {"934e554d505901007600", ".npy", "header, 128"}}) {
    Bytes bytes = from_hex(start);
    bytes.resize(4000, 7);
    CHECK_SAYS(Supplied(bytes, "format=auto").pipeline.error(), kind, advice);
    Supplied labelled(bytes, "format=y width=100 height=40");
    CHECK_EQ(labelled.pipeline.rest().size(), 1);
    CHECK_SAYS(labelled.pipeline.said(GST_MESSAGE_WARNING), kind);
  }
}

TEST(an_identified_file_has_a_duration_and_seeks) {
  const Dump dump =
      dump_of({.format = "grbg10p", .width = 320, .height = 240, .frames = 5, .frame_trailer = 96});
  Supplied supplied(dump.bytes, text("format=auto", kUnpack));
  supplied.pipeline.wait_for_state();
  gint64 duration = 0;
  CHECK(gst_element_query_duration(supplied.pipeline.get(), GST_FORMAT_TIME, &duration));
  CHECK_EQ(duration, 200 * GST_MSECOND);
  CHECK(gst_element_seek_simple(supplied.pipeline.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                160 * GST_MSECOND));
  CHECK_EQ(supplied.pipeline.rest(), std::vector<Bytes>{dump.images[4].laid_out("16le")});
}

TEST(colour_bars_are_identified) {
  for (const char* format : {"rggb10p", "grbg14p", "rggb10lsb"}) {
    const Bytes bytes =
        Pipeline(text("videotestsrc num-buffers=1 ! video/x-bayer,format=", Name(format).order,
                      ",width=640,height=480 ! bayerpackedpack ! video/x-bayer,format=", format))
            .rest()
            .at(0);
    CHECK_EQ(bayerpacked::raw::identify(bytes, bytes.size(), {}).frame.description(),
             text("640x480 ", format));
  }
}

}  // namespace
}  // namespace test
