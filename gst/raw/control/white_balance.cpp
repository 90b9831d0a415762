// SPDX-License-Identifier: LGPL-2.1-or-later
// White balance: the gains that are set, those of a temperature, or those of the estimated light.
#include <algorithm>
#include <cmath>

#include "raw/control/algorithms.h"
#include "raw/control/close_view.h"
#include "raw/control/illuminant.h"
#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

// A passing object's colour gets no warning.
constexpr double kSecondsOffTheCurve = 1;

Balance balance_for(Chroma light) {
  const auto gain = [](double ratio) {
    return std::clamp(std::exp(-ratio), kMinChannelGain, kMaxChannelGain);
  };
  return {gain(light.red), gain(light.blue)};
}

// The first frame of a stream counts in full, since it may be the only one.
void doubt_curve(const FrameContext& frame, double off, ControlState& state) {
  const double seconds = state.balance_is_learned ? frame.seconds : kSecondsOffTheCurve;
  state.seconds_off_the_curve = off > 0 ? state.seconds_off_the_curve + seconds : 0;
  if (state.seconds_off_the_curve < kSecondsOffTheCurve)
    return;
  state.doubt(
      Doubt::off_the_curve, "What looks grey in these frames lies ", std::lround(100 * off),
      "% off the tuning file's white balance curve, so the picture may have a cast. If the ",
      "lens, the infrared filter or the light is not one that the file was made for, set ",
      "white-balance=grey-world");
}

std::optional<Chroma> measure(const FrameContext& frame, ControlState& state,
                              const FrameParams& params) {
  const ColourSettings& settings = frame.settings;
  if (settings.white_balance == WhiteBalance::region)
    return mean_chroma(frame.sampler.sample(frame.source, settings.grey_region), params);
  const std::optional<Chroma> estimate =
      frame.scene.is_mostly_black() ? chroma_of_subject(*frame.statistics, frame.scene,
                                                        frame.sampler.brightest_patch(frame.source),
                                                        frame.sampler.patch_region(), params)
                                    : estimate_illuminant(*frame.statistics, frame.scene, params);
  const LightCurve* curve = settings.light_curve();
  if (!estimate || curve == nullptr || settings.white_balance == WhiteBalance::grey_world)
    return estimate;
  const CurveFit fit = fit_to_curve(*estimate, *frame.statistics, params, *curve);
  BAYERPACKED_LOG(control, debug, "Balance: the curve moves red over green from ",
                  std::exp(estimate->red), " to ", std::exp(fit.light.red), ", and blue from ",
                  std::exp(estimate->blue), " to ", std::exp(fit.light.blue));
  doubt_curve(frame, fit.greys_off_curve, state);
  return fit.light;
}

std::optional<Chroma> measure_closely(const FrameContext& frame, ControlState& state,
                                      const FrameParams& params) {
  const CloseView view(frame, zoom_for_scene(frame, params));
  return measure(view.frame(), state, view.params(params));
}

void follow(const FrameContext& frame, ControlState& state, const FrameParams& params) {
  const std::optional<Chroma> light = frame.teaches && !state.holds_balance(frame)
                                          ? measure_closely(frame, state, params)
                                          : std::nullopt;
  if (!light) {
    BAYERPACKED_LOG(control, debug, "Balance: unchanged");
    return;
  }
  const Balance latest = balance_for(*light);
  const Balance before = state.tracking.balance.value_or(latest);
  const double share = glide_share(frame.seconds);
  state.balance = state.tracking.balance = {std::lerp(before.red, latest.red, share),
                                            std::lerp(before.blue, latest.blue, share)};
  state.balance_is_learned = true;
  BAYERPACKED_LOG(control, debug, "Balance: measured gains of ", latest.red, " and ", latest.blue,
                  ", smoothed to ", state.balance->red, " and ", state.balance->blue);
}

Balance for_temperature(const ColourSettings& settings, ControlState& state) {
  const LightCurve* curve = settings.light_curve();
  if (curve == nullptr) {
    state.doubt(Doubt::no_curve, "temperature=", settings.temperature, " is taken on a typical ",
                "sensor's curve, so expect a cast. For this sensor's own, set tuning-file");
  }
  return balance_for((curve != nullptr ? *curve : typical_light_curve()).at(settings.temperature));
}

}  // namespace

void check_grey_region(const Region& region, size_t width, size_t height) {
  if (!region.fits_in(width, height)) {
    throw SettingError(
        "white-balance=region needs grey-region=<left,top,width,height> of at least 4x4 ",
        "pixels within the frame of ", width, "x", height, ", not <", region.left, ",", region.top,
        ",", region.width, ",", region.height, ">");
  }
}

void choose_white_balance(const FrameContext& frame, ControlState& state, FrameParams& params) {
  const ColourSettings& settings = frame.settings;
  if (settings.measures_balance() && !frame.format.is_mono()) {
    follow(frame, state, params);
  } else {
    state.forget_balance();
    if (settings.white_balance == WhiteBalance::temperature && !frame.format.is_mono())
      state.balance = for_temperature(settings, state);
  }
  const Balance measured = state.balance.value_or(settings.manual_balance);
  params.balance = {settings.fixes_red ? settings.manual_balance.red : measured.red,
                    settings.fixes_blue ? settings.manual_balance.blue : measured.blue};
  if (frame.format.is_mono())
    return;
  if (settings.white_balance == WhiteBalance::temperature)
    params.temperature = settings.temperature;
  else if (const LightCurve* curve = settings.light_curve())
    params.temperature = curve->nearest(chroma_for(params.balance)).kelvin;
}

}  // namespace bayerpacked::raw
