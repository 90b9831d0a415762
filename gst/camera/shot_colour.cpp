// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera/shot_colour.h"

#include "raw/control/algorithms.h"
#include "raw/control/decompand_curve.h"

namespace bayerpacked {
namespace {

std::vector<raw::Knee> knees_of(const std::vector<uint16_t>& table) {
  const double step = 65536.0 / static_cast<double>(table.size());
  std::vector<raw::Knee> knees;
  for (size_t i = 0; i < table.size(); i++) {
    const bool is_end = i == 0 || i + 1 == table.size();
    if (is_end || table[i] - table[i - 1] != table[i + 1] - table[i])
      knees.push_back({static_cast<double>(i) * step, static_cast<double>(table[i])});
  }
  return knees;
}

// Empty unless all are below white.
std::optional<raw::SiteLevels> usable_black(raw::SiteLevels levels,
                                            const raw::ColourSettings& settings,
                                            const raw::FrameMetadata& frame, raw::Format format) {
  const raw::DecompandCurve* curve = settings.decompand.get();
  const std::optional<unsigned> stated =
      settings.white_level ? settings.white_level : raw::in_light(frame, curve).white_level;
  const unsigned white = raw::white_level_for(format, raw::white_within(curve, stated));
  for (double& level : levels) {
    level = curve != nullptr ? curve->light_of(level) : level;
    if (level + 1 > white)
      return std::nullopt;
  }
  return levels;
}

}  // namespace

const std::shared_ptr<const raw::StatedCurve>& TableCurve::of(const std::vector<uint16_t>& table) {
  if (table != table_) {
    table_ = table;
    curve_ = table.empty() ? nullptr
                           : std::make_shared<raw::StatedCurve>(raw::StatedCurve{
                                 "the frame's linearisation", knees_of(table), true});
  }
  return curve_;
}

raw::ColourSettings with_shot_colour(raw::ColourSettings settings, const raw::ShotMetadata& shot,
                                     const raw::FrameMetadata& frame, raw::Format format) {
  if (shot.black_levels && frame.black_level && !settings.stated_black())
    settings.black_levels = usable_black(*shot.black_levels, settings, frame, format);
  if (format.is_mono())
    return settings;
  settings.default_matrix = shot.matrix.value_or(settings.default_matrix);
  if (shot.balance && settings.white_balance == raw::WhiteBalance::automatic) {
    raw::Balance& gains = settings.manual_balance;
    gains = {settings.fixes_red ? gains.red : shot.balance->red,
             settings.fixes_blue ? gains.blue : shot.balance->blue};
    settings.fixes_red = settings.fixes_blue = true;
    settings.white_balance = raw::WhiteBalance::manual;
  }
  return settings;
}

}  // namespace bayerpacked
