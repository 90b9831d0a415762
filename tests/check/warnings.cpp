// SPDX-License-Identifier: LGPL-2.1-or-later
// Settings and input that would give a wrong picture without a word.
#include "support/rig.h"

#include <algorithm>

namespace test {
namespace {

// 10-bit samples of at most `brightest`, as `place` puts them into words.
Bytes words(unsigned brightest, unsigned (*place)(unsigned)) {
  Image image = RandomFrame("rggb16le", 64, 32).image;
  for (uint16_t& sample : image.samples)
    sample = place(sample % (brightest + 1));
  return image.laid_out("16le");
}

// Every warning that three such frames cause.
std::vector<std::string> warnings_of(const Rig& rig, const Bytes& frame) {
  for (int i = 0; i < 3; i++)
    rig.pass(read_only_buffer(frame));
  std::vector<std::string> warnings;
  while (const Ref<GstMessage> warning = rig.message(GST_MESSAGE_WARNING))
    warnings.push_back(text_of(warning.get()));
  return warnings;
}

std::string only_warning(const Rig& rig, const Bytes& frame) {
  const std::vector<std::string> warnings = warnings_of(rig, frame);
  CHECK_EQ(warnings.size(), 1);
  return warnings.front();
}

std::string ten_bits() { return bayer_caps("rggb10le", 64, 32); }
unsigned in_place(unsigned sample) { return sample; }
unsigned pi_5(unsigned sample) { return sample << 6; }
unsigned jetson(unsigned sample) { return sample << 6 | sample >> 4; }
unsigned imx8(unsigned sample) { return sample << 4; }

TEST(bits_above_the_depth_get_one_warning_with_the_shift_that_fits) {
  std::vector<std::string> launches{"bayerpackedunpack",
                                    "bayerlevels",
                                    "bayerpackedpack",
                                    "bayerdevelop",
                                    "bayerpackedunpack ! bayerlevels",
                                    "bayerpackedunpack sample-shift=1"};
#ifdef HAVE_BAYERDNG
  launches.emplace_back("bayerdngenc");
#endif
  for (const std::string& launch : launches) {
    for (const unsigned brightest : {1023, 200}) {
      context() = text(launch, " up to ", brightest);
      CHECK_SAYS(only_warning(Rig(launch, ten_bits()), words(brightest, pi_5)), "sample-shift=6");
      CHECK_SAYS(only_warning(Rig(launch, ten_bits()), words(brightest, jetson)), "sample-shift=6");
      CHECK_SAYS(only_warning(Rig(launch, ten_bits()), words(brightest, imx8)), "sample-shift=4");
    }
  }
}

TEST(words_that_fit_get_no_warning) {
  CHECK(warnings_of(Rig("bayerpackedunpack", ten_bits()), words(1023, in_place)).empty());
  CHECK(
      warnings_of(Rig("bayerpackedunpack sample-shift=4", ten_bits()), words(1023, imx8)).empty());
  Bytes embedded_data = words(1023, in_place);
  std::fill_n(embedded_data.begin(), 2 * 128, 0xff);
  CHECK(warnings_of(Rig("bayerpackedunpack crop-top=2", ten_bits()), embedded_data).empty());
}

TEST(a_stream_that_starts_black_is_looked_at_again) {
  const Rig rig("bayerpackedunpack", ten_bits());
  for (int i = 0; i < 64; i++)
    rig.pass(read_only_buffer(i < 20 ? words(0, pi_5) : words(1023, pi_5)));
  CHECK_SAYS(only_warning(rig, words(1023, pi_5)), "sample-shift=6");
}

TEST(gains_that_automatic_balance_overrides_get_one_warning) {
  const Bytes frame = words(1023, in_place);
  CHECK_SAYS(only_warning(Rig("bayerlevels red-gain=2", ten_bits()), frame), "red-gain=2",
             "white-balance=manual");
  const Rig rig("bayerlevels blue-gain=2 white-balance=manual", ten_bits());
  CHECK(warnings_of(rig, frame).empty());
  rig.set("white-balance", "auto");
  CHECK(warnings_of(rig, frame).empty());
  rig.set("blue-gain", "3");
  CHECK_SAYS(only_warning(rig, frame), "blue-gain=3");
  rig.set("blue-gain", "4");
  CHECK(warnings_of(rig, frame).empty());
}

}  // namespace
}  // namespace test
