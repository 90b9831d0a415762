// SPDX-License-Identifier: LGPL-2.1-or-later
// A companded sensor's DNGs, as LibRaw reads them.
#include "check/companded.h"
#include "check/dng_files.h"
#include "support/libraw.h"

namespace test {
namespace {

// Each sample that LibRaw gives is the light of a code that companding would round to it.
void check_linearised(Bytes file, const Image& image, const Compander& curve, double unit) {
  const std::vector<uint16_t> found = libraw_samples(*libraw_open(file));
  CHECK_EQ(found.size(), image.samples.size());
  for (size_t i = 0; i < found.size(); i++) {
    CHECK(curve.code_of((found[i] - 0.6) * unit) <= image.samples[i]);
    CHECK(curve.code_of((found[i] + 0.6) * unit) >= image.samples[i]);
  }
}

TEST(libraw_renders_it_as_the_developer_does) {
  const Compander curve = from_16_bits();
  const Image image = shoot_hdr(tiles(0.9), {curve, "rggb", 0, true});
  const Rig rig("bayerdngenc " + curve.property(), caps_of(image));
  Bytes file = rig.convert(words_of(image));
  CHECK(!rig.message(GST_MESSAGE_WARNING));
  CHECK_EQ(DngTags(file).listed(Tag::white_level), "65535");
  check_linearised(file, image, curve, 1);

  const std::unique_ptr<LibRaw> reader = libraw_open(file);
  libraw_output_params_t& params = reader->imgdata.params;
  params.use_camera_wb = params.no_auto_bright = 1;
  params.adjust_maximum_thr = 0;
  params.gamm[0] = 1 / 2.4;
  params.gamm[1] = 12.92;
  CHECK_EQ(reader->dcraw_process(), 0);
  Bytes rendered(3 * kSceneWidth * kSceneHeight);
  CHECK_EQ(reader->copy_mem_image(rendered.data(), 3 * kSceneWidth, 0), 0);
  const Rig preview("bayerdevelop " + curve.property(), caps_of(image), kRgbCaps);
  preview.pass(read_only_buffer(words_of(image)));
  g_object_set(preview.element(), "gain", 1 / property_of(preview, "gain"), nullptr);
  CHECK(difference(rendered, preview.convert(words_of(image))) < 1.5);
}

TEST(levels_and_balance_are_those_of_the_light) {
  const Scene grey = [](double x, double) { return grey_of(x < 64 ? 0 : x / 500); };
  const Image image = shoot_hdr(grey, {from_20_bits(), "rggb", 160, true});
  const DngTags tags(
      Rig("bayerdngenc " + from_20_bits().property(), caps_of(image)).convert(words_of(image)));
  check_near(tags.ratios(Tag::black_level).at(0), 10, 0.01);
  check_near(tags.ratios(Tag::as_shot_neutral).at(0), 0.5, 0.02);
  check_near(tags.ratios(Tag::as_shot_neutral).at(2), 0.6, 0.02);
}

TEST(it_says_when_16_bits_are_too_few_and_a_white_level_makes_room) {
  const Compander curve = from_24_bits();
  const Image image = shoot_hdr(tiles(0.003), {curve});
  const Rig rig("bayerdngenc " + curve.property(), caps_of(image));
  check_linearised(rig.convert(words_of(image)), image, curve, curve.top() / 65535);
  rig.pass(read_only_buffer(words_of(image)));
  CHECK_SAYS(text_of(rig.message(GST_MESSAGE_WARNING).get()), "24 bits", "16 bits",
             "white-level=256");
  CHECK(!rig.message(GST_MESSAGE_WARNING));

  rig.set("white-level", "256");
  check_linearised(rig.convert(words_of(image)), image, curve, curve.top() / 65535 * 256 / 65535);
  CHECK(!rig.message(GST_MESSAGE_WARNING));
}

TEST(samples_of_8_and_of_16_bits_get_their_tables) {
  for (const unsigned depth : {8, 16}) {
    const double highest = (1 << depth) - 1;
    const Compander curve{{{0, 0}, {100, 100}, {highest, 65535}}};
    const RandomFrame frame(depth == 8 ? "rggb" : "rggb16le", 64, 48);
    const Rig rig("bayerdngenc " + curve.property(), bayer_caps(frame.format, 64, 48));
    check_linearised(rig.convert(frame.bytes), frame.image, curve, 1);
  }
}

}  // namespace
}  // namespace test
