// SPDX-License-Identifier: LGPL-2.1-or-later
// The digital gain: the user's, times one that puts a high percentile of the frame near white.
#include <algorithm>
#include <cmath>

#include "raw/control/algorithms.h"
#include "raw/control/cell_shading.h"
#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

// How far the measurement may stray before the gain follows, as a share of it.
constexpr double kTolerance = 0.06;
constexpr double kBrightShare = 0.99;
// Where the bright end is put. Colour needs room above it for the matrix.
constexpr double kBrightColour = 0.8;
constexpr double kBrightGrey = 0.98;
// More would make a picture of a dark frame's noise.
constexpr double kMostGain = 24;
// Where this share of the frame is black, its noise is raised to no more than that share of white.
constexpr double kMuchBlack = 0.1;
constexpr double kMostBlackNoise = 0.012;
// Clipped cells up to this share are lamps or sky. More mean that the frame is bright enough.
constexpr double kMostLamps = 0.4;

// A cell's brightest colour after the balance, so that a red scene is not judged by its green.
class Peak {
 public:
  Peak(Order order, const FrameParams& params) {
    const Balance balance = order == Order::mono ? Balance{} : params.balance;
    const std::array by_colour{balance.red, 1.0, 1.0, balance.blue};
    for (size_t site = 0; site < 4; site++) {
      black_.at(site) = static_cast<float>(params.black_at(order, site));
      gains_.at(site) =
          static_cast<float>(by_colour.at(site ^ red_site(order)) / balance.weakest());
      colours_.at(site) = ((site ^ red_site(order)) + 1) / 2;
    }
  }

  unsigned operator()(const Cell& cell) const { return of(cell, {1, 1, 1, 1}); }
  unsigned operator()(const Cell& cell, ShadingGains shading) const {
    return of(cell, {shading[colours_[0]], shading[colours_[1]], shading[colours_[2]],
                     shading[colours_[3]]});
  }

 private:
  [[nodiscard]] unsigned of(const Cell& cell, const std::array<float, 4>& shading) const {
    float peak = 0;
    for (size_t site = 0; site < 4; site++)
      peak = std::max(peak, (cell[site] - black_[site]) * gains_[site] * shading[site]);
    return static_cast<unsigned>(std::min(peak, 65535.0F));
  }

  std::array<float, 4> black_{};
  std::array<float, 4> gains_{};
  std::array<size_t, 4> colours_{};
};

// Leaves out clipped cells, and those beside them, which have a lamp's glow.
double bright_end(const FrameContext& frame, const FrameParams& params) {
  const Statistics& statistics = *frame.statistics;
  const auto clipped = static_cast<unsigned>(params.clipped_from());
  const size_t count = statistics.cells.size();
  const auto columns = static_cast<ptrdiff_t>(statistics.columns);
  // With a row to spare above and below.
  std::array<uint8_t, Statistics::kMaxCells + 2 * Statistics::kCellsPerSide> room{};
  uint8_t* is_lamp = &room[Statistics::kCellsPerSide];
  const Peak peak(statistics.format.order, params);
  std::array<uint16_t, Statistics::kMaxCells> peaks;
  size_t lamps = 0;
  for (size_t i = 0; i < count; i++) {
    is_lamp[i] = statistics.peaks[i] >= clipped ? 1 : 0;
    lamps += is_lamp[i];
  }
  for (size_t i = 0; i < count; i++)
    peaks[i] = static_cast<uint16_t>(peak(statistics.cells[i]));
  for_each_shaded_cell(statistics, params, [&](size_t i, ShadingGains shading) {
    peaks[i] = static_cast<uint16_t>(peak(statistics.cells[i], shading));
  });
  size_t kept = lamps == 0 ? count : 0;
  for (size_t i = 0; lamps > 0 && i < count; i++) {
    const uint8_t* at = is_lamp + i;
    peaks[kept] = peaks[i];
    kept += 1 - (at[-columns] | at[-1] | at[0] | at[1] | at[columns]);
  }
  if (static_cast<double>(lamps) > kMostLamps * count || kept == 0)
    return params.white_level;
  return percentile_of(kBrightShare, std::span(peaks).first(kept));
}

// A subject too small for the percentile, such as a planet, must not burn. The grid may miss it
// altogether, so a frame that is mostly dark is searched more finely. 0 if there is none.
double small_subject(const FrameContext& frame, const FrameParams& params, double bright) {
  const Scene& scene = frame.scene;
  const double whole = params.white_level - params.black_level();
  // A sensor of high dynamic range does not clip its lamps, which would pass for the subject.
  if (params.decompanding.curve != nullptr && bright > 8 * scene.noise)
    return 0;
  const bool is_on_black = scene.is_mostly_black();
  if (!is_on_black && (bright > whole / kMostGain || scene.darkest > kHighestBlack))
    return 0;
  const Cell spot = frame.sampler.brightest_patch(frame.source);
  const double peak =
      Peak(frame.format.order, params)(spot, shading_in(frame.sampler.patch_region(), params));
  // A clipped one is a lamp, unless there is nothing else to see.
  const bool is_lamp = peak_of(spot) >= params.clipped_from() && !is_on_black;
  return !is_lamp && peak > 8 * scene.noise && (is_on_black || peak > 4 * bright) ? peak : 0;
}

double least_span(const FrameContext& frame, const FrameParams& params, double whole) {
  // A companded sensor's darkest codes may be raised as far as those of a 12-bit one.
  if (params.decompanding.curve != nullptr)
    return whole / std::clamp(params.decompanding.range / 4096 * kMostGain, kMostGain, kMaxGain);
  const Scene& scene = frame.scene;
  const double least = std::min(
      whole / kMostGain, frame.format.is_mono() ? least_mono_span(*frame.statistics) : whole);
  const bool shows_black = scene.has_black_area(kMuchBlack) &&
                           scene.brightest - scene.darkest < scene.noise / kMostBlackNoise;
  return shows_black && !frame.may_be_thermal()
             ? std::clamp(scene.noise / kMostBlackNoise, least, whole)
             : least;
}

void measure(const FrameContext& frame, ControlState& state, const FrameParams& params) {
  const double whole = params.white_level - params.black_level();
  const double bright = bright_end(frame, params);
  const double subject = small_subject(frame, params, bright);
  const double measured = std::max(bright / (frame.format.is_mono() ? kBrightGrey : kBrightColour),
                                   subject / kBrightColour);
  double span = std::clamp(measured, least_span(frame, params, whole), whole);
  HysteresisFilter& filter = state.tracking.span;
  if (frame.teaches)
    span = filter.update(span, kTolerance * filter.value().value_or(0), frame.seconds);
  // Below 1, clipped highlights would turn grey.
  state.automatic_gain = std::clamp(whole / span, 1.0, kMaxGain);
  BAYERPACKED_LOG(control, debug, "Gain: the bright end is ", bright, " and a small subject ",
                  subject, " of ", whole, "; held at ", state.automatic_gain);
}

}  // namespace

void choose_gain(const FrameContext& frame, ControlState& state, FrameParams& params) {
  if (!frame.settings.auto_levels) {
    state.automatic_gain = 1;
    state.tracking.span = {};
  } else if (frame.statistics != nullptr && frame.settings.finds_gain && !frame.is_frozen &&
             (frame.teaches || !state.tracking.has_learned)) {
    measure(frame, state, params);
  }
  params.gain = frame.settings.total_gain(state.automatic_gain);
}

}  // namespace bayerpacked::raw
