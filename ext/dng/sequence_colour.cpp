// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/sequence_colour.h"

#include <cmath>
#include <utility>

namespace bayerpacked::dng {
namespace {

// For a sequence whose first frame shows no colour: a typical sensor's gains in daylight.
constexpr raw::Balance kDaylight{2, 1.6};

}  // namespace

void SequenceColour::describe(const ColourController& colour, const raw::FrameParams& params,
                              const std::optional<raw::Matrix>& color_matrix, Metadata& metadata) {
  const raw::ColourSettings& settings = colour.settings();
  const raw::ControlState& state = colour.control().state();
  metadata.white_level = params.white_level;
  metadata.black_levels = params.black_levels;
  if (std::exchange(curve_, settings.decompand) != settings.decompand)
    measured_black_.reset();
  if (state.black_level) {
    // LibRaw cuts a fraction off, which at 8 bits shows.
    const double code = 1 / metadata.level_scale;
    metadata.black_levels = raw::same_for_all(std::round(params.black_level() / code) * code);
    if (metadata.black_levels.front() + code > params.white_level)
      metadata.black_levels = {};
    if (!measured_black_ && !colour.control().was_constant())
      measured_black_ = metadata.black_levels;
    // A white level that is set later may leave no room above it.
    if (measured_black_ && 2 * measured_black_->front() < params.white_level)
      metadata.black_levels = *measured_black_;
  }

  const Stated stated{settings.ccm, settings.tuning.get(),
                      settings.fixes_red ? settings.manual_balance.red : 0,
                      settings.fixes_blue ? settings.manual_balance.blue : 0};
  if (std::exchange(stated_, stated) != stated || !matrix_) {
    const bool has_balance = state.balance || settings.fixes_red || settings.fixes_blue;
    matrix_ = xyz_to_camera(params.matrix, has_balance ? params.balance : kDaylight);
  }
  metadata.colour = {params.balance, color_matrix.value_or(*matrix_)};
}

std::string SequenceColour::take_news(const ColourController& colour, const Metadata& metadata,
                                      bool is_mono) {
  const raw::ControlState& state = colour.control().state();
  const raw::ColourSettings& settings = colour.settings();
  if (colour.control().was_constant() || std::exchange(has_told_, true))
    return {};
  std::string measured;
  if (state.black_level)
    measured += raw::text(" black-level=", std::round(metadata.black_levels.front()));
  if (state.white_level)
    measured += raw::text(" white-level=", metadata.white_level);
  if (state.balance && !settings.fixes_red)
    measured += raw::text(" red-gain=", metadata.colour.balance.red);
  if (state.balance && !settings.fixes_blue)
    measured += raw::text(" blue-gain=", metadata.colour.balance.blue);
  if (measured.empty())
    return {};
  const bool is_typical = !is_mono && !settings.ccm && !settings.tuning;
  return raw::text(
      "Measured for these DNGs:", measured, ". Set those properties to state others",
      is_typical ? ", and ccm, color-matrix or tuning-file for the sensor's own colours" : "");
}

}  // namespace bayerpacked::dng
