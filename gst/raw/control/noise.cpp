// SPDX-License-Identifier: LGPL-2.1-or-later
// The noise that denoising and sharpening reckon with: as stated, from the tuning file and the
// frame's gain, or measured.
#include <cmath>
#include <utility>

#include "raw/control/algorithms.h"
#include "raw/control/close_view.h"
#include "raw/control/noise_meter.h"
#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

// Noise follows the gain, which changes slowly, so video need not measure every frame.
constexpr double kSecondsBetweenMeasurements = 0.1;
// The model in use stays while each measured variance is within this factor of it.
constexpr double kTolerance = 1.3;
// Tuning files give most sensors no read noise. This many electrons are usual.
constexpr double kReadElectrons = 2.5;
// The level at which a profile's sum of deviations is made to equal our sum of variances.
constexpr double kMatchedLevel = 4096;

NoiseModel from_profile(const NoiseProfile& profile, double analogue_gain) {
  const double constant = profile.constant;
  const double per_level = analogue_gain * profile.per_level();
  // The variance for each level is also the step that one electron makes.
  return {std::max(analogue_gain * constant * constant, std::pow(kReadElectrons * per_level, 2)),
          per_level};
}

bool differs(const MeasuredNoise& measured, const NoiseModel& held) {
  return std::ranges::any_of(measured.levels, [&](double level) {
    const auto [least, most] =
        std::minmax({measured.model.variance_at(level), held.variance_at(level)});
    return most > kTolerance * least;
  });
}

// A companded sensor's noise is too fine for the 16-bit scale, so it is measured magnified.
std::optional<MeasuredNoise> measure(FrameContext frame, const FrameParams& params) {
  if (params.decompanding.curve != nullptr && frame.statistics == nullptr &&
      !frame.sampler.is_empty())
    frame.statistics = &frame.sampler.sample(frame.source);
  const double zoom = zoom_for_scene(frame, params);
  const CloseView view(frame, zoom);
  std::optional<MeasuredNoise> noise =
      measure_noise(frame.sampler, frame.source, view.params(params));
  if (noise)
    noise = {noise->model.amplified(1 / zoom), {noise->levels[0] / zoom, noise->levels[1] / zoom}};
  return noise;
}

// It takes the first measurement at once. Later it aims at a new one only when two in a row differ
// from the aim, and glides there.
NoiseModel tracked(const FrameContext& frame, NoiseTracking& noise, const FrameParams& params) {
  const double gain = frame.metadata.analogue_gain.value_or(noise.analogue_gain);
  const double change = gain / std::exchange(noise.analogue_gain, gain);
  if (noise.in_use) {
    noise.in_use = noise.in_use->amplified(change);
    noise.aim = noise.aim.amplified(change);
  }
  noise.seconds += frame.seconds;
  if (!noise.in_use || noise.seconds >= kSecondsBetweenMeasurements) {
    noise.seconds = 0;
    if (const std::optional<MeasuredNoise> measured = measure(frame, params)) {
      noise.misses = differs(*measured, noise.aim) ? noise.misses + 1 : 0;
      if (!noise.in_use || noise.misses == 2) {
        BAYERPACKED_LOG(control, debug, "Measured a noise variance of ", measured->model.at_black,
                        " + ", measured->model.per_level, " x level");
        noise.aim = measured->model;
        noise.in_use = noise.in_use.value_or(noise.aim);
        noise.misses = 0;
      }
    }
  }
  if (!noise.in_use)
    return {};
  const double share = glide_share(frame.seconds);
  noise.in_use = {std::lerp(noise.in_use->at_black, noise.aim.at_black, share),
                  std::lerp(noise.in_use->per_level, noise.aim.per_level, share)};
  return *noise.in_use;
}

}  // namespace

double NoiseProfile::per_level() const {
  return slope * (slope + 2 * constant / std::sqrt(kMatchedLevel));
}

NoiseProfile profile_with(double constant, double per_level) {
  const double share = constant / std::sqrt(kMatchedLevel);
  return {constant, std::sqrt(share * share + per_level) - share};
}

void choose_noise(const FrameContext& frame, ControlState& state, FrameParams& params) {
  if (!params.enhancement.filters_detail()) {
    state.tracking.noise = {};
    return;
  }
  const EnhanceSettings& stated = frame.settings.enhancement;
  const Tuning* tuning = frame.settings.tuning.get();
  if (tuning != nullptr && tuning->noise && frame.metadata.analogue_gain &&
      params.decompanding.curve == nullptr)
    params.noise = from_profile(*tuning->noise, *frame.metadata.analogue_gain);
  else if (!stated.read_noise || !stated.shot_noise)
    params.noise = tracked(frame, state.tracking.noise, params);
  if (stated.read_noise)
    params.noise.at_black = std::pow(*stated.read_noise, 2);
  if (stated.shot_noise)
    params.noise.per_level = std::pow(*stated.shot_noise, 2);
}

}  // namespace bayerpacked::raw
