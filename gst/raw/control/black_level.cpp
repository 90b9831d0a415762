// SPDX-License-Identifier: LGPL-2.1-or-later
// The black level: the one that is set, or else the frame's own, or else an estimate from the
// darkest part of the frame, less the light that its colour shows it to have.
#include <algorithm>
#include <cmath>
#include <utility>

#include "raw/control/algorithms.h"
#include "raw/control/close_view.h"
#include "raw/control/decompand_curve.h"
#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

// How far the estimate may stray before the level follows, as a share of the range from black to
// white. It is small because the curve makes a small step of black visible.
constexpr double kTolerance = 0.004;
// Mono is stretched no further than to this many times its noise.
constexpr double kLeastSpanOverNoise = 48;
constexpr double kLeastSpan = 65536 / kMaxGain;
// In daylight a sensor's weakest colour gets about this much less than green.
constexpr double kUsualShortfall = 0.45;
// Flare and haze leave about this share of a scene's range in its darkest shadow.
constexpr double kUsualFlare = 0.015;

// If this share of a frame is equally dark, that is black and no shadow.
constexpr double kBlackArea = 0.05;

struct Estimate {
  double black;
  double doubt;  // how far off it may be
};

// How far the cells lie from the line of one colour, against how far that line lies from grey.
double colour_scatter(const Statistics& statistics, const Scene& scene, size_t weak, double slope,
                      unsigned highest) {
  const size_t red = red_site(statistics.format.order);
  const size_t site = weak == 0 ? red : red ^ 3;
  const auto offset = static_cast<float>(scene.dark[1] - scene.dark[weak] - slope * scene.dark[1]);
  const auto of_green = static_cast<float>((1 - slope) / 2);
  float sum = 0;
  size_t count = 0;
  for (size_t i = 0; i < statistics.cells.size(); i += 5) {
    if (statistics.peaks[i] > highest)
      continue;
    count++;
    const Cell& cell = statistics.cells[i];
    sum += std::abs(of_green * (cell[red ^ 1] + cell[red ^ 2]) - cell[site] - offset);
  }
  return sum / std::max<size_t>(count, 1) / (slope * (scene.mean[1] - scene.dark[1]));
}

// Light lifts green more than red or blue, and black is the same in all. So black is where the line
// from the frame's mean colour through its darkest meets grey. That is exact for a frame of one
// colour, such as a flat field, and rough for a colourful one.
Estimate along_colour_line(const Statistics& statistics, const Scene& scene, unsigned highest) {
  const size_t weak = scene.mean[0] < scene.mean[2] ? 0 : 2;
  const double lead = scene.dark[1] - scene.dark[weak];
  const double range = scene.mean[1] - scene.dark[1];
  const double slope = (scene.mean[1] - scene.mean[weak] - lead) / std::max(range, 1.0);
  const bool has_line = range > 4 * scene.noise && slope > 0.15 && slope < 0.9;
  const double light = std::max(lead, 0.0) / (has_line ? slope : kUsualShortfall);
  const double scatter = has_line ? colour_scatter(statistics, scene, weak, slope, highest) : 1;
  // A shadow may be of any colour, but a large black area is what it seems.
  const double flare = scene.has_black_area(kBlackArea)
                           ? 0
                           : kUsualFlare * std::max(scene.brightest - scene.darkest, 0.0);
  return {scene.dark[1] - light, std::min(3 * scatter, 1.0) * (light + flare)};
}

// No colour can be darker than black, and a saturated surface has one that is hardly lighter.
double darkest_colour(const Statistics& statistics, const Scene& scene) {
  const double darkest = *std::min_element(scene.dark.begin(), scene.dark.end());
  if (scene.has_black_area(kBlackArea))
    return darkest;
  const unsigned tail = statistics.percentile(0.004, [](const Cell& cell) {
    return std::min({cell[0], cell[1], cell[2], cell[3]});
  });
  // That is the tail of the noise, up to 3.1 deviations below its middle.
  return std::min(tail + 3.2 * scene.noise, darkest);
}

double mono_pedestal(const Scene& scene) {
  if ((scene.is_narrow_and_fine() && !scene.is_mostly_black()) || scene.darkest > kHighestBlack)
    return 0;
  return scene.has_black_area(kBlackArea) ? scene.darkest : std::min(scene.darkest, kUsualBlack);
}

// It may lie far above the pedestal, so that a narrow range can be stretched.
double mono_stretch_black(const FrameContext& frame) {
  const Statistics& statistics = *frame.statistics;
  const Scene& scene = frame.scene;
  const bool is_black = scene.darkest <= kUsualBlack || scene.has_black_area(kBlackArea);
  if (is_black && !frame.may_be_thermal())
    return scene.darkest;
  // Where the darkest is no black area, all of the frame should stay above black.
  const double darkest = statistics.percentile(0.001);
  return std::clamp(statistics.percentile(0.99) - least_mono_span(statistics),
                    std::min(kUsualBlack, darkest), darkest);
}

bool stretches(const FrameContext& frame) {
  // Shading gains need the sensor's true black.
  return frame.format.is_mono() && frame.settings.stretches_mono && !frame.settings.decompand &&
         !corrects_shading(frame.settings);
}

double measure(const FrameContext& frame, ControlState& state, double white) {
  const DecompandCurve* curve = frame.settings.decompand.get();
  const double estimate = curve != nullptr   ? estimate_companded_black(frame)
                          : stretches(frame) ? mono_stretch_black(frame)
                                             : estimate_black(*frame.statistics, frame.scene);
  double span = state.tracking.span.value().value_or(white);
  // A companded sensor's black is as fine as that of a linear one with as many codes.
  if (curve != nullptr)
    span = std::min(span, curve->finest_step() * (1U << curve->depth()));
  const double steady =
      frame.teaches ? state.tracking.black.update(estimate, kTolerance * span, frame.seconds)
                    : estimate;
  BAYERPACKED_LOG(control, debug, "Black: the darkest is ", joined(frame.scene.dark),
                  " with noise ", frame.scene.noise, "; estimated at ", estimate, " and held at ",
                  steady);
  return steady;
}

// Data sheets give levels in the sensor's own codes.
void doubt_scale(const FrameContext& frame, ControlState& state) {
  const unsigned black = frame.settings.black_level.value_or(0);
  if (black < 8 || black > 1100 || frame.settings.decompand || !frame.teaches ||
      std::exchange(state.checked_level_scale, true))
    return;
  const double estimate = estimate_black(*frame.statistics, frame.scene);
  const unsigned factor = frame.statistics->code;
  if (factor > 1 && frame.scene.darkest < kHighestBlack &&
      std::abs(estimate - black * factor) < 0.05 * estimate) {
    state.doubt(Doubt::level_scale, "black-level=", black,
                " looks like the sensor's own code, but ",
                "levels are on the 16-bit scale. The frame suggests black-level=", black * factor);
  }
}

}  // namespace

double least_mono_span(const Statistics& statistics) {
  // More than 12 bits in use suggest a thermal camera, whose whole scene may span a few codes.
  if (statistics.code < 16)
    return kLeastSpan;
  const unsigned noise =
      statistics.percentile(0.5, [](const Cell& cell) { return std::abs(cell[0] - cell[1]); });
  return kLeastSpanOverNoise * std::max({noise, 16U, 65536U >> statistics.format.layout->depth});
}

double estimate_black(const Statistics& statistics, const Scene& scene, unsigned highest) {
  if (statistics.format.is_mono())
    return mono_pedestal(scene);
  const auto [black, doubt] = along_colour_line(statistics, scene, highest);
  const double ceiling = darkest_colour(statistics, scene);
  const double slack = 0.15 * scene.noise;
  // Where the frame allows for one of the two commonest levels, that is likelier than the estimate.
  if (kUsualBlack <= ceiling + slack &&
      std::abs(std::min(black, ceiling) - kUsualBlack) <= doubt + slack)
    return kUsualBlack;
  // Noise that is cut off at 0 has a mean of 0.4 deviations.
  if (std::min(black, ceiling) <= doubt / 4 + 0.6 * scene.noise)
    return 0;
  return std::min(black, ceiling) <= kHighestBlack ? std::min(black, ceiling) : kUsualBlack;
}

void choose_black_level(const FrameContext& frame, ControlState& state, FrameParams& params) {
  const ColourSettings& settings = frame.settings;
  const std::optional<SiteLevels> stated = settings.stated_black();
  const DecompandCurve* curve = params.decompanding.curve;
  std::optional<double> in_meta = frame.metadata.black_level;
  if (in_meta && curve != nullptr)
    in_meta = curve->light_of(*in_meta);
  if (stated || in_meta || !settings.auto_levels) {
    state.black_level.reset();
    state.tracking.black = {};
    params.black_levels = stated.value_or(same_for_all(in_meta.value_or(0)));
    BAYERPACKED_LOG(control, debug, "Black: ", joined(params.black_levels),
                    stated    ? " as set"
                    : in_meta ? " from the frame's meta"
                              : " by default");
    doubt_scale(frame, state);
    return;
  }
  const bool holds = frame.is_frozen && state.black_level;
  if (frame.statistics != nullptr && !holds && (frame.teaches || !state.tracking.has_learned))
    state.black_level = measure(frame, state, params.white_level);
  const double highest =
      stretches(frame) ? std::max(params.white_level - kLeastSpan, 0.0) : params.white_level / 2;
  const double black = std::clamp(state.black_level.value_or(0), 0.0, highest);
  // One step of the 16-bit scale may be hundreds of a companded sensor's codes.
  params.black_levels = same_for_all(curve != nullptr ? black : std::round(black));
}

}  // namespace bayerpacked::raw
