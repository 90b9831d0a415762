// SPDX-License-Identifier: LGPL-2.1-or-later
// What bayerpackedunpack negotiates, and what it makes of false labels.
#include "support/pipeline.h"

namespace test {
namespace {

Ref<GstCaps> wishes_of(const Rig& rig) {
  return adopt(gst_pad_peer_query_caps(rig.harness()->srcpad, nullptr));
}

bool wishes_for(const Rig& rig, const std::string& caps) {
  return gst_caps_can_intersect(wishes_of(rig).get(),
                                adopt(gst_caps_from_string(caps.c_str())).get());
}

bool accepts(const Rig& rig, const std::string& caps) {
  return gst_pad_peer_query_accept_caps(rig.harness()->srcpad,
                                        adopt(gst_caps_from_string(caps.c_str())).get());
}

std::string choice(const std::string& input, const std::string& accepted) {
  return Rig("bayerpackedunpack", bayer_caps(input, 8, 2), accepted).output("format");
}

TEST(the_sink_advertises_every_format) {
  const Rig rig("bayerpackedunpack", "");
  for (const std::string& layout : all_layouts()) {
    for (const std::string& order : orders_of(layout))
      CHECK(wishes_for(rig, bayer_caps(order + layout, 8, 2)));
  }
  CHECK(!wishes_for(rig, bayer_caps("y14fg", 8, 2)));
}

TEST(the_least_lossy_output_wins_in_any_order) {
  CHECK_EQ(choice("rggb14p", ""), "rggb16le");
  CHECK_EQ(choice("rggb14p", "video/x-bayer,format={rggb,rggb14le,rggb16le}"), "rggb16le");
  CHECK_EQ(choice("rggb14p", "video/x-bayer,format=rggb;video/x-bayer,format=rggb14be"),
           "rggb14be");
  CHECK_EQ(choice("rggb14p", "video/x-bayer,format={bggr16le,rggb12le,rggb}"), "rggb");
  CHECK_EQ(choice("y12p", ""), "GRAY16_LE");
  CHECK_EQ(choice("y12p", "video/x-raw,format={GRAY8,GRAY16_BE}"), "GRAY16_BE");
  CHECK_EQ(choice("y10le", ""), "GRAY16_LE");
}

TEST(other_fields_pass_through_but_the_stride_does_not) {
  const Rig rig("bayerpackedunpack",
                bayer_caps("rggb10p", 8, 2) + ",stride=12,pixel-aspect-ratio=4/3,camera=left");
  CHECK_EQ(rig.output("framerate"), "25/1");
  CHECK_EQ(rig.output("pixel-aspect-ratio"), "4/3");
  CHECK_EQ(rig.output("camera"), "left");
  CHECK_EQ(rig.output("stride"), "");
}

TEST(downstream_wishes_reach_upstream_with_the_crop) {
  const Rig rig("bayerpackedunpack crop-left=1 crop-right=7 crop-top=4", "",
                "video/x-bayer,format=rggb12le,width={640,800},height=[400,480],framerate=60/1");
  const Ref<GstCaps> wishes = wishes_of(rig);
  CHECK_EQ(field_of(wishes.get(), "width"), "{ (int)648, (int)808 }");
  CHECK_EQ(field_of(wishes.get(), "height"), "[ 404, 484 ]");
  CHECK_EQ(field_of(wishes.get(), "framerate"), "60/1");
  CHECK(wishes_for(rig, "video/x-bayer,format=grbg12p"));
  CHECK(!wishes_for(rig, "video/x-bayer,format=rggb12p"));
  CHECK(!wishes_for(rig, "video/x-bayer,format=grbg14p"));
}

TEST(a_wished_width_is_translated_to_the_false_label) {
  const Rig rig("bayerpackedunpack input-format=grbg10p", "", "video/x-bayer,width=1024");
  CHECK(wishes_for(rig, raw_caps("YUY2", 640, 2)));
  CHECK(wishes_for(rig, raw_caps("GRAY8", 1280, 2)));
  CHECK(wishes_for(rig, bayer_caps("rggb10le", 1024, 2)));
  CHECK(!wishes_for(rig, raw_caps("YUY2", 1024, 2)));
}

TEST(renegotiation_in_mid_stream) {
  const RandomFrame small("rggb10p", 16, 2, 12);
  const RandomFrame large("bggr14fg", 64, 6);
  const Rig rig("bayerpackedunpack", bayer_caps(small.format, 16, 2));
  CHECK_EQ(rig.convert(writable_buffer(small.bytes)), small.image.laid_out("16le"));
  rig.set_input_caps(bayer_caps(large.format, 64, 6));
  CHECK_EQ(rig.convert(large.bytes), large.image.laid_out("16le"));

  gst_harness_set_sink_caps_str(rig.harness(), "video/x-bayer,format={bggr,grbg}");
  CHECK_EQ(rig.convert(large.bytes), large.image.laid_out(""));
  rig.set("crop-top", "1");
  rig.set("crop-right", "2");
  CHECK_EQ(rig.convert(large.bytes), large.image.cropped(1, 0, 0, 2).laid_out(""));
  CHECK_EQ(rig.output("format"), "grbg");
  // The caps stay as they are, but the pixels must not.
  rig.set("crop-right", "0");
  rig.set("crop-left", "2");
  CHECK_EQ(rig.convert(large.bytes), large.image.cropped(1, 0, 2, 0).laid_out(""));
}

TEST(unpacked_input_passes_through_untouched) {
  for (const auto& [label, format] :
       std::vector<std::pair<std::string, std::string>>{{"rggb", "rggb"},
                                                        {"grbgle", "grbg"},
                                                        {"bggr12le", "bggr12le"},
                                                        {"gbrg16be", "gbrg16be"},
                                                        {"rggb10", "rggb10le"}}) {
    const Rig rig("bayerpackedunpack", bayer_caps(label, 8, 2));
    const Ref<GstBuffer> input = adopt(read_only_buffer(RandomFrame(format, 8, 2).bytes));
    CHECK(rig.pass(gst_buffer_ref(input.get())).get() == input.get());
    CHECK_EQ(rig.output("format"), format);
  }
}

TEST(unpacked_rows_are_laid_out_afresh_when_stock_elements_would_skew_them) {
  for (const RandomFrame& frame :
       {RandomFrame("rggb", 8, 4, 8), RandomFrame("rggb", 6, 4), RandomFrame("rggb16le", 514, 4)}) {
    const Rig rig("bayerpackedunpack", bayer_caps(frame.format, frame.image.width, 4));
    CHECK_EQ(rig.convert(frame.bytes), frame.image.laid_out(frame.format.substr(4)));
  }
}

TEST(ordinary_video_is_accepted_only_with_input_format) {
  for (const std::string format : {"GRAY8", "GRAY16_LE", "YUY2", "UYVY"}) {
    CHECK(!accepts(Rig("bayerpackedunpack", ""), raw_caps(format, 640, 2)));
    CHECK(accepts(Rig("bayerpackedunpack input-format=pgAA", ""), raw_caps(format, 640, 2)));
  }
}

TEST(a_false_label_gives_the_width_that_its_row_holds) {
  const RandomFrame frame("grbg10p", 1024, 4);
  for (const std::string& caps :
       {raw_caps("YUY2", 640, 4) + ",colorimetry=bt601", raw_caps("UYVY", 640, 4),
        raw_caps("GRAY16_LE", 640, 4), raw_caps("GRAY8", 1280, 4), bayer_caps("rggb", 1280, 4),
        bayer_caps("bggr12le", 1024, 4)}) {
    context() = caps;
    const Rig rig("bayerpackedunpack input-format=SGRBG10_CSI2P", caps);
    CHECK_EQ(rig.convert(frame.bytes), frame.image.laid_out("16le"));
    CHECK_EQ(rig.output("format"), "grbg16le");
    CHECK_EQ(rig.output("width"), "1024");
    CHECK_EQ(rig.output("colorimetry"), "");
  }
}

TEST(input_width_overrides_the_label) {
  const RandomFrame frame("y12lsb", 640, 4);
  const std::string caps = raw_caps("GRAY16_LE", 640, 4);
  CHECK_SAYS(Rig("bayerpackedunpack input-format=Mono12p", caps).refusal(frame.bytes.size()), "853",
             "input-width");
  CHECK_EQ(Rig("bayerpackedunpack input-format=Mono12p input-width=640", caps).convert(frame.bytes),
           frame.image.laid_out("16le"));
}

TEST(vendors_caps_link_directly) {
  const std::vector<std::array<std::string, 3>> spellings{{"rggb10m", "", "rggb10p"},
                                                          {"bggr12m", "", "bggr12p"},
                                                          {"grbg10sp", "", "grbg10lsb"},
                                                          {"gbrg12sp", "", "gbrg12lsb"},
                                                          {"rggb12", "", "rggb12le"},
                                                          {"rggb16", "", "rggb16le"},
                                                          {"rggb", ",bpp=(string)10", "rggb10p"},
                                                          {"bggr", ",bpp=(string)12", "bggr12p"},
                                                          {"grbg", ",bpp=(int)10", "grbg10p"},
                                                          {"rggb", ",bpp=(string)8", "rggb"}};
  for (const auto& [label, fields, format] : spellings) {
    const RandomFrame frame(format, 32, 4, 16);
    for (const std::string& output : outputs_for(frame.image.depth)) {
      context() = text(label, fields, " to ", output);
      const Rig rig("bayerpackedunpack", bayer_caps(label, 32, 4) + fields,
                    stock_caps(frame.image.order, output));
      GstBuffer* input =
          with_video_meta(read_only_buffer(frame.bytes), 32, 4, static_cast<gint>(frame.stride));
      CHECK_EQ(rig.convert(input), frame.image.laid_out(output));
      CHECK_EQ(rig.output("bpp"), "");
    }
  }
}

TEST(a_source_without_bpp_is_not_offered_it) {
  const Rig rig("bayerpackedunpack", "", "video/x-bayer,format=bggr12le");
  CHECK(!wishes_for(rig, "video/x-bayer,format=bggr"));
  const Ref<GstCaps> qualcomm =
      adopt(gst_caps_from_string("video/x-bayer,format=bggr,bpp=(string){10,12}"));
  CHECK_EQ(
      field_of(adopt(gst_pad_peer_query_caps(rig.harness()->srcpad, qualcomm.get())).get(), "bpp"),
      "12");

  Pipeline pipeline(
      "videotestsrc ! bayerpackedunpack input-format=pRAA ! video/x-bayer,width=1024");
  CHECK_EQ(bytes_of(pipeline.next().get()).size(), 1024 * 240 * 2);
}

TEST(a_missing_neighbour_is_named) {
  CHECK_SAYS(Pipeline("fakesrc sizetype=fixed ! bayerpackedunpack").error(), "no caps",
             "bayerpackedparse");
  const Rig rig("bayerpackedunpack", bayer_caps("rggb10p", 8, 2), "video/x-raw");
  CHECK_SAYS(text_of(rig.message(GST_MESSAGE_WARNING).get()), "rggb16le", "bayer2rgb");
}

TEST(a_bpp_field_is_never_taken_for_8_bits) {
  CHECK_SAYS(Rig("bayerpackedunpack", bayer_caps("bggr", 8, 2) + ",bpp=(string)16").refusal(32),
             "bpp", "16", "input-format");
  for (const std::string element : {"bayerlevels", "bayerpackedpack"})
    CHECK(!accepts(Rig(element, ""), bayer_caps("bggr", 8, 2) + ",bpp=(string)10"));
}

TEST(vendors_grey_caps_link_as_they_are) {
  const std::vector<std::pair<std::string, std::string>> spellings{
      {"GRAY12p", "y12gige"},    {"GRAY10m", "y10p"},    {"GRAY12m", "y12p"},
      {"GRAY10sp", "y10lsb"},    {"GRAY12sp", "y12lsb"}, {"GRAY12", "y12le"},
      {"GRAY10_LE32", "y10le32"}};
  for (const auto& [label, format] : spellings) {
    const RandomFrame frame(format, 36, 4);
    const Rig rig("bayerpackedunpack", context() = raw_caps(label, 36, 4));
    CHECK_EQ(rig.convert(frame.bytes), frame.image.laid_out("16le"));
    CHECK_EQ(rig.output("format"), "GRAY16_LE");
  }
}

TEST(gstreamer_reads_10le32_as_we_do) {
  for (const size_t width : {36, 37, 38}) {
    const RandomFrame frame("y10le32", width, 4);
    const std::string caps = raw_caps("GRAY10_LE32", width, 4);
    const Bytes theirs =
        Rig("videoconvert dither=none", caps, "video/x-raw,format=GRAY16_LE").convert(frame.bytes);
    // It repeats the top bits below the sample, where we leave zeros.
    Image image = decode("y16le", width, 4, theirs.size() / 4, theirs);
    for (uint16_t& sample : image.samples)
      sample &= 0xffc0;
    CHECK_EQ(Rig("bayerpackedunpack", caps).convert(frame.bytes), image.laid_out("16le"));
  }
}

TEST(with_input_format_any_label_of_one_plane_links) {
  const RandomFrame frame("grbg10p", 96, 4);
  const TemporaryFile file(frame.bytes);
  for (const std::string& caps :
       {bayer_caps("rggb10acme", 96, 4), raw_caps("ACME10", 96, 4), raw_caps("RGB", 40, 4),
        raw_caps("BGRx", 30, 4), raw_caps("RGB16", 60, 4), raw_caps("YVYU", 60, 4),
        raw_caps("GRAY12p", 96, 4)}) {
    Pipeline pipeline(
        context() =
            text("filesrc location=", file.path(), " ! ", caps,
                 " ! queue ! bayerpackedunpack input-format=pgAA ! video/x-bayer,width=96"));
    CHECK_EQ(pipeline.rest(), std::vector<Bytes>{frame.image.laid_out("16le")});
  }
  CHECK(!accepts(Rig("bayerpackedunpack input-format=pgAA", ""), raw_caps("NV12", 96, 4)));
  CHECK_SAYS(Rig("bayerpackedunpack", bayer_caps("rggb10acme", 96, 4)).refusal(480), "rggb10acme",
             "input-format");
}

TEST(a_source_with_a_choice_keeps_to_the_labels_that_cameras_use) {
  Pipeline pipeline(
      "videotestsrc ! video/x-raw,format={RGBA,GRAY8},width=640 ! bayerpackedunpack "
      "input-format=pgAA");
  pipeline.next();
  CHECK_EQ(pipeline.output("width"), "512");
}

}  // namespace
}  // namespace test
