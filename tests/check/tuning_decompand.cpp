// SPDX-License-Identifier: LGPL-2.1-or-later
// A tuning file's rpi.decompand.
#include "check/companded.h"

namespace test {
namespace {

// As the text of a tuning file, in which both coordinates are on the 16-bit scale.
Bytes tuning_with(const Compander& curve, unsigned bitdepth) {
  std::string list;
  for (const auto& [code, light] : curve.knees)
    list += text(list.empty() ? "" : ", ", 16 * code, ", ", light);
  const std::string file =
      text(R"({"version": 2.0, "algorithms": [{"rpi.decompand": {"bitdepth": )", bitdepth,
           R"(, "decompand_curve": [)", list, "]}}]}");
  return {file.begin(), file.end()};
}

TEST(a_tuning_file_has_the_curve_for_modes_of_its_depth) {
  const Image image = shoot_hdr(tiles(0.9), {from_16_bits()});
  const auto with = [&](const Compander& curve, unsigned bitdepth, const std::string& more = "") {
    const TemporaryFile file(tuning_with(curve, bitdepth));
    return developed(image, text(kDaylightByHand, more, "tuning-file=", file.path()));
  };
  const Bytes expected = ideal(tiles(0.9));
  CHECK(difference(with(from_16_bits(), 12), expected) < 0.7);
  CHECK(difference(with(from_16_bits(), 0), expected) < 0.7);
  CHECK_EQ(with(from_16_bits(), 16), developed(image, kDaylightByHand));
  CHECK(difference(with({{{0, 0}, {4096, 65535}}}, 0, from_16_bits().property()), expected) < 0.7);

  // The sensor's depth counts, and not that of the words that it is unpacked to.
  const TemporaryFile file(tuning_with(from_16_bits(), 12));
  const Rig widened(text("bayerpackedunpack ! video/x-bayer,format=rggb16le ! bayerdevelop ",
                         kDaylightByHand, "tuning-file=", file.path()),
                    caps_of(image), kRgbCaps);
  CHECK(difference(widened.convert(words_of(image)), expected) < 0.7);

  const TemporaryFile falling(tuning_with({{{0, 0}, {1000, 900}, {2000, 800}}}, 0));
  CHECK_SAYS(Pipeline(text("fakesrc ! bayerdevelop tuning-file=", falling.path())).error(),
             "Knee 3 of", "rpi.decompand.decompand_curve");
}

#ifdef HAVE_BAYERDNG
TEST(a_dng_gets_it_as_it_gets_the_property) {
  const Compander curve{{{0, 0}, {1024, 1024}, {4096, 65535}}};
  const Image image = shoot_hdr(tiles(0.9), {curve});
  const auto file_with = [&](const std::string& properties) {
    return Rig("bayerdngenc " + properties, caps_of(image)).convert(words_of(image));
  };
  const TemporaryFile tuning(tuning_with(curve, 12));
  CHECK_EQ(file_with("tuning-file=" + tuning.path()), file_with(curve.property()));
  CHECK(file_with(curve.property()) != file_with(""));
}
#endif

}  // namespace
}  // namespace test
