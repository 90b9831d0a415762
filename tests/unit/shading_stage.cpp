// SPDX-License-Identifier: LGPL-2.1-or-later
// The shading stage against its scalar twin, on grids far rougher than any lens's.
#include <algorithm>
#include <random>

#include "raw/control/shading_grid.h"
#include "raw/format/names.h"
#include "support/stage_harness.h"
#include "support/test.h"
#include "unit/targets.h"

namespace test {
namespace {

namespace raw = bayerpacked::raw;

raw::ShadingGrid random_grid(std::mt19937& random, const Image& image) {
  const auto axis = [&](size_t cells, size_t pixels) {
    const double step = static_cast<double>(cells + 2) / static_cast<double>(pixels);
    return random() % 2 == 0 ? raw::ShadingGrid::Axis{cells, -1, step}
                             : raw::ShadingGrid::Axis{cells, static_cast<double>(cells), -step};
  };
  const bool is_fine = random() % 2 == 0;
  raw::ShadingGrid grid{axis(is_fine ? 32 : 16, image.width),
                        axis(is_fine ? 32 : 12, image.height)};
  const auto gain = [&] {
    const float between = 1 + static_cast<float>(random() % 1000) / 400;
    return std::array{1.0F, raw::ShadingGrid::kMostGain, between, between}.at(random() % 4);
  };
  for (raw::ShadingGains& gains : grid.gains)
    gains = raw::ShadingGains{gain(), gain(), gain(), 1};
  return grid;
}

TEST(shading_equals_its_scalar_twin_on_every_target) {
  std::mt19937 random(1);
  for (size_t turn = 0; turn < 120 / kHeightDivisor; turn++) {
    const size_t width = turn % 20 == 0 ? 2040 + turn : 2 + random() % 150;
    const std::string format = orders_of("").at(random() % 5) + "16le";
    const Image image = RandomFrame(format, width, 2 + random() % 30, 0, turn).image;
    const raw::StreamConfig config{
        .input = raw::checked_frame(raw::parse_format(format), static_cast<int64_t>(image.width),
                                    static_cast<int64_t>(image.height)),
        .method = static_cast<raw::Demosaicing>(random() % 2),
        .binning = std::array{1U, 1U, 2U, 4U}.at(random() % 4),
        .format = {.pixels = static_cast<raw::Pixels>(turn % 7)}};
    const raw::ShadingGrid grid = random_grid(random, image);
    const raw::FrameParams params{.black_levels = raw::same_for_all(4000),
                                  .gain = 0.25 + static_cast<double>(random() % 6) / 4,
                                  .balance = {1.9, 1.4},
                                  .shading = &grid};
    const Bytes frame = image.laid_out("16le");
    const std::vector<StageRun> scalar = run_stages(config, params, frame, raw::Path::scalar);
    context() = text("turn ", turn);
    CHECK(std::ranges::count_if(
              scalar, [](const StageRun& run) { return run.name.ends_with("shading"); }) == 1);
    for_every_target([&](raw::Path path) {
      CHECK_EQ(first_difference(run_stages(config, params, frame, path), scalar), "");
    });
  }
}

}  // namespace
}  // namespace test
