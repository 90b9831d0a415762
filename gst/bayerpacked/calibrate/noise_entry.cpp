// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/calibrate/noise_entry.h"

#include <cmath>

namespace bayerpacked {
namespace {

constexpr const char* kEntry = "rpi.noise";

double gain_of(Calibration& run) {
  const std::optional<double>& gain = run.frame.metadata.analogue_gain;
  if (!gain)
    run.summary += " The frames do not state their analogue gain, so the noise is filed as at 1.";
  return gain.value_or(1);
}

}  // namespace

void write_read_noise(Calibration& run, double at_black) {
  const double constant = std::sqrt(at_black / gain_of(run));
  run.file.set(kEntry, "reference_constant", constant);
  if (const std::optional<raw::NoiseProfile>& old = run.file.tuning().noise)
    run.file.set(kEntry, "reference_slope", raw::profile_with(constant, old->per_level()).slope);
}

double write_shot_noise(Calibration& run, double variance, double level) {
  const double gain = gain_of(run);
  const std::vector<double> known = run.file.numbers(kEntry, "reference_constant");
  const double constant = known.empty() ? 0 : known.front();
  const double per_level = std::max(variance - gain * constant * constant, 0.0) / level;
  if (known.empty())
    run.file.set(kEntry, "reference_constant", 0);
  run.file.set(kEntry, "reference_slope", raw::profile_with(constant, per_level / gain).slope);
  return per_level;
}

}  // namespace bayerpacked
