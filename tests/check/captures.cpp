// SPDX-License-Identifier: LGPL-2.1-or-later
// Real cameras' frames, which are other people's data and so not in this project. docs/formats.md
// says where they come from; BAYERPACKED_CAPTURES names the folder.
#include <algorithm>
#include <cmath>
#include <cstring>

#include "calibrating_chart.h"
#include "support/libraw.h"
#include "support/picture_model.h"
#include "support/pipeline.h"

namespace test {
namespace {

constexpr const char* kCanon = "canon550d_colorchart_14bit.dng";
constexpr const char* kCanonFrame =
    "format=rggb14msb width=1888 height=1182 stride=3304 file-offset=1536";
constexpr const char* kRose = "unpacked14_rggb_768x512_rose.u16le";
constexpr const char* kGige = "gige10_rggb_1006x758_s1509.raw";
constexpr const char* kToRgb = " ! bayer2rgb ! videoconvert ! video/x-raw,format=RGB";

std::string path_of(const char* name) { return text(g_getenv("BAYERPACKED_CAPTURES"), "/", name); }

std::vector<Bytes> frames_of(const char* name, const std::string& rest) {
  return Pipeline("filesrc location=\"" + path_of(name) + "\" ! bayerpackedparse " + rest).rest();
}

TEST(imx219_follows_the_formulas) {
  const char* name = "mipi10_bggr_1920x1080_s2400_imx219.raw";
  CHECK_EQ(frames_of(name, "format=pBAA width=1920 height=1080 ! bayerpackedunpack"),
           std::vector<Bytes>{
               decode("bggr10p", 1920, 1080, 2400, read_file(path_of(name))).laid_out("16le")});
}

TEST(andor_equals_the_vendors_export_in_all_ten_frames) {
  const std::vector<Bytes> frames =
      frames_of("gige12packed_mono_200x220_s320_10frames_of_71040.raw",
                "format=Mono12Packed width=200 height=220 frame-size=71040 ! bayerpackedunpack");
  Image exported = decode("y16le", 200, 2200, 400,
                          read_file(path_of("gige12packed_mono_200x220_10frames.twin.u16le")));
  exported.depth = 12;
  CHECK_EQ(frames.size(), 10);
  for (size_t i = 0; i < frames.size(); i++)
    CHECK_EQ(frames[i], exported.cropped(220 * i, 220 * (9 - i), 0, 0).laid_out("16le"));
}

TEST(canon_equals_libraws_reading) {
  Bytes file = read_file(path_of(kCanon));
  const Image expected{"rggb", 14, 1888, 1182, libraw_samples(*libraw_open(file))};
  CHECK_EQ(expected.samples.size(), 1888 * 1182);
  CHECK_EQ(frames_of(kCanon, text(kCanonFrame, " ! bayerpackedunpack")),
           std::vector<Bytes>{expected.laid_out("16le")});
}

// The mean step from one sample to the next in the Photron's frames, read as `format`.
double roughness_of_photron(const std::string& format) {
  const std::vector<Bytes> frames =
      frames_of("unknown/a.raw", "format=" + format + " width=384 height=384 ! bayerpackedunpack");
  CHECK_EQ(frames.size(), 15);
  double steps = 0;
  for (const Bytes& frame : frames) {
    const std::vector<uint16_t> samples = decode("y16le", 384, 384, 768, frame).samples;
    for (size_t i = 1; i < samples.size(); i++)
      steps += std::abs(samples[i] - samples[i - 1]);
  }
  return steps / (15 * 384 * 384);
}

// There is no export to compare with, but misplaced bits turn a picture's slopes into noise.
TEST(photron_is_smooth_only_as_12msb) {
  const double roughness = roughness_of_photron("y12msb");
  CHECK(roughness > 0);
  for (const char* other : {"y12p", "y12lsb", "y12gige"})
    CHECK(4 * roughness < roughness_of_photron(other));
}

TEST(gige10_follows_the_formulas_and_sets_no_other_bit) {
  const Bytes file = read_file(path_of(kGige));
  const Image image = decode("rggb10gige", 1006, 758, 1509, file);
  CHECK_EQ(frames_of(kGige, "format=BayerRG10Packed width=1006 height=758 ! bayerpackedunpack"),
           std::vector<Bytes>{image.laid_out("16le")});
  CHECK_EQ(packing_fault(image, "rggb10gige", 1509, file), "");
}

// There is no export to compare with, but a sample's own low bits bring it nearer to its
// neighbours.
TEST(gige10_is_smoothest_with_its_low_bits_where_we_read_them) {
  const Bytes unpacked =
      frames_of(kGige, "format=rggb10gige width=1006 height=758 ! bayerpackedunpack").at(0);
  const std::vector<uint16_t> words = decode("y16le", 1006, 758, 2012, unpacked).samples;
  const auto roughness = [&](bool from_partner, bool reversed) {
    const auto sample = [&](size_t i) {
      const int low = words[from_partner ? i ^ 1 : i] >> 6 & 3;
      return words[i] >> 8 << 2 | (reversed ? low >> 1 | (low & 1) << 1 : low);
    };
    int64_t steps = 0;
    for (size_t i = 2; i < words.size(); i++)
      steps += std::abs(sample(i) - sample(i - 2));
    return steps;
  };
  CHECK(roughness(false, false) < roughness(true, false));
  CHECK(roughness(false, false) < roughness(false, true));
}

TEST(the_rose_survives_packing) {
  for (const std::string layout : {"14p", "14fg", "14cru"}) {
    CHECK_EQ(
        frames_of(kRose,
                  "format=RG14 width=768 height=512 ! bayerpackedpack ! video/x-bayer,format=rggb" +
                      layout + " ! bayerpackedunpack ! video/x-bayer,format=rggb14le"),
        std::vector<Bytes>{read_file(path_of(kRose))});
  }
}

TEST(the_rose_is_red) {
  const Bytes picture =
      frames_of(
          kRose,
          text(
              "format=RG14 width=768 height=512 ! bayerpackedunpack ! bayerlevels black-level=2400",
              kToRgb))
          .at(0);
  const auto [red, green, blue] = mean_colour(picture, 768, 180, 340);
  CHECK(red > 1.3 * green && red > 1.3 * blue);
}

// How far the chart's second to fourth grey patches are from neutral, as a share of their green.
double tint_of_greys(const std::string& balance, size_t left, size_t right, size_t top,
                     size_t bottom) {
  const Bytes picture =
      frames_of(kCanon, text(kCanonFrame, " ! bayerpackedunpack crop-left=", left,
                             " crop-right=", right, " crop-top=", top, " crop-bottom=", bottom,
                             " ! bayerlevels black-level=8224 gain=4 ", balance, kToRgb))
          .at(0);
  double tint = 0;
  for (const size_t patch : {950, 1060, 1170}) {
    const auto [red, green, blue] =
        mean_colour(picture, 1888 - left - right, patch - left, 940 - top);
    tint = std::max({tint, std::abs(red / green - 1), std::abs(blue / green - 1)});
  }
  return tint;
}

TEST(the_charts_grey_patches_are_grey) {
  // The chart has a warm light of its own, and behind it is a blue window that misleads grey world.
  CHECK(tint_of_greys("", 152, 0, 26, 0) < 0.25);
  CHECK(tint_of_greys("", 796, 428, 584, 176) < 0.1);
  CHECK(tint_of_greys("white-balance=manual red-gain=1.46 blue-gain=2.26", 152, 0, 26, 0) < 0.04);
}

TEST(with_nothing_set_the_chart_has_nearly_its_published_colours) {
  const double error = chart_error(
      frames_of("unknown/e.raw", text(kChartFrame, " ! bayerdevelop ! video/x-raw,format=RGB"))
          .at(0));
  g_print("Mean CIE76 error: %.1f\n", error);
  CHECK(error < 10.5);
}

TEST(every_capture_is_identified) {
  for (const auto& [name, properties] : std::vector<std::pair<const char*, const char*>>{
           {"mipi10_bggr_1920x1080_s2400_imx219.raw",
            "rggb10p width=1920 height=1080 stride=2400."},
           {"gige12packed_mono_200x220_s320_10frames_of_71040.raw",
            "y12gige width=200 height=220 stride=320 frame-size=71040\n"},
           {kGige, "rggb10gige width=1006 height=758 stride=1509."},
           {"companded12_grbg_1920x1024_road.u16le",
            "grbg12le width=1920 height=1024 stride=3840."},
           {kRose, "rggb14le width=768 height=512 stride=1536."},
           {"unknown/a.raw", "y12msb width=384 height=384 stride=576\n"},
           {"unknown/b.raw", "y12le width=1024 height=80 stride=2048."},
           {"unknown/c.raw", "y16le width=200 height=200 stride=400 frame-size=80800\n"},
           {"unknown/d.raw", "rggb10le width=1920 height=1080 stride=3840."},
           {"unknown/e.raw", "rggb12le width=1920 height=1080 stride=3840."},
           {"unknown/g.raw", "grbg width=2592 height=1536 stride=2592."},
           {"unknown/h.raw", "y width=640 height=400 stride=640\n"}}) {
    context() = name;
    const std::string source =
        "filesrc location=\"" + path_of(name) + "\" ! bayerpackedparse format=";
    Pipeline found(source + "auto");
    found.rest();
    CHECK_SAYS(found.said(GST_MESSAGE_INFO), text("Found format=", properties));
    CHECK_EQ(found.said(GST_MESSAGE_WARNING), "");
    Pipeline labelled(source + std::string(properties, std::strlen(properties) - 1));
    labelled.rest();
    CHECK_EQ(labelled.said(GST_MESSAGE_WARNING), "");
  }
  const auto parsed = [](const char* name) {
    return "filesrc location=\"" + path_of(name) + "\" ! bayerpackedparse format=auto";
  };
  CHECK_SAYS(Pipeline(parsed(kCanon)).error(), "DNG");
  Pipeline dark(parsed("unknown/f.raw"));
  dark.rest();
  CHECK_SAYS(dark.said(GST_MESSAGE_WARNING), "hardly a picture");
}

}  // namespace
}  // namespace test
