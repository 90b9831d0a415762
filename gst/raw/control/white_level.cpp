// SPDX-License-Identifier: LGPL-2.1-or-later
// The white level: the one that is set, or else the frame's own, or else where its samples pile up.
#include <algorithm>
#include <bit>

#include "raw/control/algorithms.h"
#include "raw/control/decompand_curve.h"
#include "raw/format/plain.h"
#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

// As shares of the top sample. A pile is this narrow, and holds three times as many cells as the
// wider band below it.
constexpr double kPileWidth = 0.0025;
constexpr double kBandWidth = 0.0125;
constexpr size_t kLeastPile = 5;
// Lower than this share of the highest code, a pile counts only if all colours end in it.
constexpr double kUsualClip = 0.7;
constexpr double kLowestClip = 0.2;

struct Pile {
  size_t cells = 0;
  size_t in_all_colours = 0;
  size_t at_the_top = 0;
  size_t cells_below = 0;
  unsigned lowest = UINT16_MAX;
  // Sums of the steps from a green to the next, which clipping takes the noise out of.
  double steps = 0;
  double steps_elsewhere = 0;
};

Pile pile_under(const Statistics& statistics, unsigned top) {
  const auto from = static_cast<unsigned>(top * (1 - kPileWidth));
  const auto band = static_cast<unsigned>(top * (1 - kBandWidth));
  const size_t green = red_site(statistics.format.order) ^ 1;
  Pile pile;
  for (size_t i = 0; i < statistics.cells.size(); i++) {
    const Cell& cell = statistics.cells[i];
    const unsigned peak = statistics.peaks[i];
    const int step = std::abs(cell[green] - statistics.neighbours[i][green]);
    if (peak < from || peak_of(statistics.neighbours[i]) < from) {
      pile.cells_below += peak >= band ? 1 : 0;
      pile.steps_elsewhere += step;
      continue;
    }
    pile.cells++;
    pile.at_the_top += peak == top ? 1 : 0;
    pile.in_all_colours += *std::min_element(cell.begin(), cell.end()) >= from ? 1 : 0;
    pile.lowest = std::min(pile.lowest, peak);
    pile.steps += cell[green] >= from ? step : 0;
  }
  return pile;
}

std::optional<double> find_pile(const Statistics& statistics, unsigned top, double highest) {
  if (top < kLowestClip * highest || top >= highest * (1 - kPileWidth))
    return std::nullopt;
  const Pile pile = pile_under(statistics, top);
  const size_t others = statistics.cells.size() - pile.cells;
  if (pile.cells < kLeastPile || pile.cells < 3 * pile.cells_below || others < kLeastPile)
    return std::nullopt;
  const bool is_even = 2 * pile.steps / pile.cells <= pile.steps_elsewhere / others;
  const bool is_exact = 2 * pile.at_the_top > pile.cells;
  const bool is_beyond_doubt = is_exact && pile.steps_elsewhere > 0 &&
                               !statistics.format.is_mono() && pile.in_all_colours >= kLeastPile;
  if (!is_even || (top < kUsualClip * highest && !is_beyond_doubt))
    return std::nullopt;
  return is_exact ? top : pile.lowest;
}

// It is the sensor's, so it is kept until something brighter shows that it was not.
void track_pile(const Statistics& statistics, ControlState& state) {
  const double highest = white_level_for(statistics.format, std::nullopt);
  const unsigned top = statistics.peak_percentile(0.999);
  if (state.white_level && top > *state.white_level * (1 + kBandWidth))
    state.white_level.reset();
  if (!state.white_level)
    state.white_level = find_pile(statistics, top, highest);
}

// Data sheets give levels in the sensor's own codes.
void doubt_scale(const FrameContext& frame, unsigned white, ControlState& state) {
  const unsigned depth = frame.format.layout->depth;
  const unsigned own_bits = depth < 16 ? depth : std::bit_width(white);
  const bool fits_own_scale = depth < 16 ? white >> depth == 0 && white >> (depth - 1) != 0
                                         : std::has_single_bit(white + 1) && white < 16384;
  if (!fits_own_scale || (frame.statistics != nullptr && frame.scene.brightest < white))
    return;
  state.doubt(Doubt::level_scale, "white-level=", white, " looks like a ", own_bits,
              "-bit code, but levels are on the 16-bit scale. Multiply it and black-level by ",
              1 << (16 - own_bits));
}

}  // namespace

unsigned white_level_for(Format format, std::optional<unsigned> stated) {
  return std::min<unsigned>(stated.value_or(UINT16_MAX), top_bits(format.layout->depth));
}

void check_levels(Format format, unsigned black, std::optional<unsigned> white) {
  if (black >= white_level_for(format, white)) {
    throw SettingError("A black-level of ", black, " is not below white, which is ",
                       white_level_for(format, white), " for this ", format.name(), " input");
  }
}

void choose_white_level(const FrameContext& frame, ControlState& state, FrameParams& params) {
  const ColourSettings& settings = frame.settings;
  const DecompandCurve* curve = params.decompanding.curve;
  const FrameMetadata metadata = in_light(frame.metadata, curve);
  const std::optional<unsigned> known =
      settings.white_level ? settings.white_level : metadata.white_level;
  const unsigned black = settings.highest_black().value_or(metadata.black_level.value_or(0));
  check_levels(frame.format, black, white_within(curve, known));
  params.white_level = curve != nullptr ? white_within(curve, known).value_or(0)
                                        : white_level_for(frame.format, known);
  if (settings.white_level && curve == nullptr)
    doubt_scale(frame, *settings.white_level, state);
  if (known || !settings.auto_levels)
    state.white_level.reset();
  else if (frame.teaches && !frame.is_frozen)
    track_pile(*frame.statistics, state);
  if (state.white_level > 2.0 * black)
    params.white_level = *state.white_level;
  BAYERPACKED_LOG(control, debug, "White: ", params.white_level,
                  settings.white_level ? " as set"
                  : known              ? " from the frame's meta"
                  : state.white_level  ? ", where samples pile up"
                                       : ", the highest code");
}

}  // namespace bayerpacked::raw
