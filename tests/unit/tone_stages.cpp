// SPDX-License-Identifier: LGPL-2.1-or-later
// The tone and decompanding stages against their scalar twins, and the tone curve at every level.
#include <random>

#include "raw/control/decompand_curve.h"
#include "raw/control/settings.h"
#include "raw/format/names.h"
#include "support/stage_harness.h"
#include "support/test.h"
#include "unit/targets.h"

namespace test {
namespace {

namespace raw = bayerpacked::raw;

raw::StreamConfig config_for(const Image& image) {
  return {.input = raw::checked_frame(raw::parse_format(text(image.order, image.depth, "le")),
                                      static_cast<int64_t>(image.width),
                                      static_cast<int64_t>(image.height))};
}

const StageRun& run_named(const std::vector<StageRun>& runs, const std::string& name) {
  const auto found =
      std::find_if(runs.begin(), runs.end(), [&](const StageRun& run) { return run.name == name; });
  CHECK(found != runs.end());
  return *found;
}

void check_twins(const std::string& stage, unsigned depth, const raw::FrameParams& params,
                 std::mt19937& random) {
  const std::string layout = text(depth, "le");
  const size_t width = random() % 16 == 0 ? 2100 : 2 + random() % 150;
  const Image image =
      RandomFrame(orders_of("").at(random() % 5) + layout, width, 2 + random() % 10, 0, random())
          .image;
  raw::StreamConfig config = config_for(image);
  config.method = static_cast<raw::Demosaicing>(random() % 2);
  config.binning = std::array{1U, 1U, 2U, 4U}.at(random() % 4);
  config.format.pixels = static_cast<raw::Pixels>(random() % 7);
  const Bytes frame = image.laid_out(layout);
  const std::vector<StageRun> scalar = run_stages(config, params, frame, raw::Path::scalar);
  CHECK(!run_named(scalar, stage).rows.empty());
  for_every_target([&](raw::Path path) {
    CHECK_EQ(first_difference(run_stages(config, params, frame, path), scalar), "");
  });
}

TEST(tone_equals_its_scalar_twin_on_every_target) {
  constexpr std::array kMatrices{raw::kTypicalMatrix, raw::kIdentity,
                                 raw::Matrix{-1, 1.5, 0.5, 4, -2, -1, 0, -6, 7},
                                 raw::Matrix{2, 0.5, 0, -0.2, 2.5, 0, 0, -0.3, 1.9}};
  std::mt19937 random(1);
  const auto strength = [&] { return static_cast<double>(random() % 22) / 10.5; };
  for (size_t turn = 0; turn < 200 / kHeightDivisor; turn++) {
    context() = text("turn ", turn);
    const raw::FrameParams params{.black_levels = raw::same_for_all(4096),
                                  .gain = 0.5 + strength(),
                                  .balance = {1.9, 1.4},
                                  .matrix = kMatrices.at(turn % 4),
                                  .enhancement = {.contrast = strength(),
                                                  .saturation = strength(),
                                                  .tone_mapping = strength()},
                                  .decompanding = {.range = turn % 3 == 0 ? 1e6 : 0}};
    check_twins("tone", 16, params, random);
  }
}

// Either it gets steeper at each knee, as a sensor's does, or its slopes come in any order.
raw::DecompandCurve random_curve(unsigned depth, bool steepens, std::mt19937& random) {
  const size_t knees = 2 + random() % (random() % 2 == 0 ? 7 : 31);
  const double width = std::floor(std::exp2(depth) / static_cast<double>(knees + 1));
  std::vector<double> numbers{static_cast<double>(random() % 2) * width, 0};
  for (size_t i = 1; i < knees; i++) {
    const auto rise = static_cast<double>(steepens ? 100 * i * i * i / 2 : 1 + random() % 9000);
    numbers.insert(numbers.end(), {numbers[2 * i - 2] + width, numbers[2 * i - 1] + rise});
  }
  return raw::curve_of_knees("curve", numbers).for_depth(depth);
}

TEST(decompanding_equals_its_scalar_twin_on_every_target) {
  std::mt19937 random(2);
  for (size_t turn = 0; turn < 200 / kHeightDivisor; turn++) {
    context() = text("turn ", turn);
    const unsigned depth = 10 + 2 * (random() % 4);
    const raw::DecompandCurve curve = random_curve(depth, turn % 4 != 0, random);
    const raw::FrameParams params{.black_levels = raw::same_for_all(turn % 3 * 0.7),
                                  .gain = std::exp2(static_cast<double>(random() % 22) / 2 - 1),
                                  .decompanding = {&curve, curve.range()}};
    check_twins("decompand", depth, params, random);
  }
}

// What the stage makes of each of the 16-bit levels, of which two share a level of its input.
std::vector<uint16_t> curve_of(const raw::FrameParams& params) {
  Image ramp{"y", 16, 512, 256, {}};
  for (size_t i = 0; i < ramp.width * ramp.height; i++)
    ramp.samples.push_back(i / 2);
  const std::vector<StageRun> runs =
      run_stages(config_for(ramp), params, ramp.laid_out("16le"), raw::Path::fastest);
  const std::vector<uint16_t>& planes = run_named(runs, "tone").rows;
  std::vector<uint16_t> curve(65536);
  for (size_t level = 0; level < curve.size(); level++)
    curve[level] = planes.at(level / 256 * 512 + level % 256);
  return curve;
}

TEST(the_curve_rises_from_black_to_white_at_any_strength) {
  for (size_t turn = 0; turn < 36; turn++) {
    const raw::FrameParams params{
        .enhancement = {.contrast = std::array{0.0, 0.7, 1.35, 2.0}.at(turn % 4),
                        .tone_mapping = static_cast<double>(turn / 4 % 3)},
        .decompanding = {.range = std::array{0.0, 16384.0, 1e7}.at(turn / 12)}};
    context() = text("turn ", turn);
    const std::vector<uint16_t> curve = curve_of(params);
    CHECK_EQ(curve.front(), 0);
    CHECK_EQ(curve.back(), raw::kWhite);
    // Rounding may take back the last of 15 bits, but 64 levels always make a difference.
    for (size_t level = 1; level < curve.size(); level++) {
      CHECK(curve[level] + 1 >= curve[level - 1]);
      CHECK(level < 64 || curve[level] > curve[level - 64]);
    }
  }
}

}  // namespace
}  // namespace test
