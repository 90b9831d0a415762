// SPDX-License-Identifier: LGPL-2.1-or-later
// Each stage of the developer against its scalar twin.
#include <set>

#include "benchmarks/measure.h"
#include "raw/control/settings.h"
#include "raw/format/names.h"
#include "support/stage_harness.h"

namespace bench {
namespace {

namespace raw = bayerpacked::raw;

// Each stage's least time over a few frames.
std::vector<test::StageRun> timed(const raw::StreamConfig& config,
                                  const raw::Enhancement& enhancement, raw::Path path) {
  const raw::FrameParams params{.black_levels = raw::same_for_all(4096),
                                .balance = {1.9, 1.4},
                                .matrix = raw::kTypicalMatrix,
                                .enhancement = enhancement,
                                .noise = {1e4, 30}};
  const test::Bytes frame = test::random_bytes(config.input.row_bytes() * config.input.height, 1);
  std::vector<test::StageRun> best = test::run_stages(config, params, frame, path, false);
  for (int round = 0; round < 6; round++) {
    const std::vector<test::StageRun> runs = test::run_stages(config, params, frame, path, false);
    for (size_t i = 0; i < runs.size(); i++)
      best[i].seconds = std::min(best[i].seconds, runs[i].seconds);
  }
  return best;
}

}  // namespace

void print_stages() {
  const raw::Frame input = raw::checked_frame(raw::parse_format("rggb12p"), 1920, 1080);
  const raw::StreamConfig usual{.input = input, .format = {raw::Pixels::nv12}};
  const std::vector<std::pair<raw::StreamConfig, raw::Enhancement>> configs{
      {usual, {}},
      {{.input = input, .method = raw::Demosaicing::bilinear, .format = {raw::Pixels::rgba64}}, {}},
      {{.input = input, .binning = 2}, {}},
      {usual, raw::kEnhanced}};
  print_heading("Stages at 1920x1080, in picoseconds for each pixel of the input.",
                {"stage", "vector", "scalar", "scalar over vector"});
  std::set<std::string> printed;
  for (const auto& [config, enhancement] : configs) {
    const std::vector<test::StageRun> vector = timed(config, enhancement, raw::Path::fastest);
    const std::vector<test::StageRun> scalar = timed(config, enhancement, raw::Path::scalar);
    for (size_t i = 0; i < vector.size(); i++) {
      double twin = 0;
      for (const test::StageRun& run : test::twins_of(vector, i, scalar))
        twin += run.seconds;
      const double scale = 1e12 / static_cast<double>(kFullHd.pixels());
      if (printed.insert(vector[i].name).second) {
        print_row({vector[i].name, fixed(vector[i].seconds * scale, 0), fixed(twin * scale, 0),
                   fixed(twin / vector[i].seconds, 1)});
      }
    }
  }
}

}  // namespace bench
