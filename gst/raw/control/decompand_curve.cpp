// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/control/decompand_curve.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>

#include "raw/contract.h"
#include "raw/error.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kMostKnees = 32;
// As many as the table of the Raspberry Pi 5 has.
constexpr size_t kMostTuningKnees = 65;
// Data sheets may end a curve one past the highest number, so these are not 2^n - 1.
constexpr double kHighestCode = 1 << 16;
constexpr double kHighestLight = 1 << 24;

// Noise below black is kept to this share of what the picture shows, as by a usual pedestal.
constexpr double kFootroom = 1.0 / 15;

double slope(const Knee& from, const Knee& to) {
  return (to.light - from.light) / (to.code - from.code);
}

uint16_t rounded(double value) {
  return static_cast<uint16_t>(std::lrint(std::clamp<double>(value, 0, UINT16_MAX)));
}

// Without the exponent that a stream would give seven digits.
std::string shown(double number) {
  const bool is_whole = number == std::floor(number) && std::abs(number) < 1e15;
  return is_whole ? text(static_cast<int64_t>(number)) : text(number);
}

bool is_full_scale(double light) {
  const auto whole = static_cast<uint32_t>(light);
  return light >= UINT8_MAX && (std::has_single_bit(whole) || std::has_single_bit(whole + 1));
}

template <typename... Parts>
[[noreturn]] void refuse(const std::string& name, size_t index, const Knee& knee,
                         const Parts&... why) {
  throw SettingError("Knee ", index + 1, " of ", name, " (code ", shown(knee.code), ", light ",
                     shown(knee.light), ") ", why...);
}

std::vector<Knee> checked_knees(const std::string& name, std::span<const double> numbers,
                                size_t most) {
  if (numbers.size() % 2 != 0 || numbers.size() < 4 || numbers.size() > 2 * most) {
    throw SettingError(name, " has ", numbers.size(), " numbers, but takes a code and its light ",
                       "for each of 2 to ", most, " knees");
  }
  std::vector<Knee> knees;
  for (size_t i = 0; i < numbers.size() / 2; i++) {
    const Knee knee{numbers[2 * i], numbers[2 * i + 1]};
    if (knee.code < 0 || knee.code > kHighestCode)
      refuse(name, i, knee, "needs a code from 0 to ", shown(kHighestCode));
    if (knee.light < 0 || knee.light > kHighestLight)
      refuse(name, i, knee, "needs a light of at most 24 bits, from 0 to ", shown(kHighestLight));
    if (i > 0) {
      // A curve may be level below a pedestal, and once it has reached full scale.
      const bool is_last = 2 * i + 2 == numbers.size();
      const bool may_be_level = is_last ? i > 1 && is_full_scale(knee.light) : knee.light == 0;
      const Knee& before = knees.back();
      if (knee.code <= before.code || knee.light < before.light ||
          (knee.light == before.light && !may_be_level)) {
        refuse(name, i, knee, "is not above the knee before it (code ", shown(before.code),
               ", light ", shown(before.light), "). The curve must be rising in both");
      }
    }
    knees.push_back(knee);
  }
  return knees;
}

}  // namespace

DecompandCurve::DecompandCurve(std::vector<Knee> knees, unsigned depth)
    : knees_(std::move(knees)), depth_(depth) {
  BAYERPACKED_EXPECT(knees_.size() >= 2 && knees_.back().light > knees_.front().light);
  // Level stretches at the ends say nothing that the ends do not.
  const auto is_level = [](const Knee& one, const Knee& other) { return one.light == other.light; };
  knees_.erase(knees_.begin(),
               std::adjacent_find(knees_.begin(), knees_.end(), std::not_fn(is_level)));
  while (is_level(knees_.back(), *(knees_.end() - 2)))
    knees_.pop_back();
}

double DecompandCurve::light_of(double sample) const {
  sample = std::clamp(sample, knees_.front().code, knees_.back().code);
  const auto above = std::partition_point(knees_.begin() + 1, knees_.end() - 1,
                                          [&](const Knee& knee) { return knee.code < sample; });
  return above->light - (above->code - sample) * slope(*(above - 1), *above);
}

double DecompandCurve::white() const {
  return std::min<double>(light_of(65536 - (65536 >> depth_)), UINT16_MAX);
}

double DecompandCurve::finest_step() const {
  return slope(knees_[0], knees_[1]) * (65536 >> depth_);
}

bool DecompandCurve::has_pedestal() const {
  return knees_.front().code > 0 && knees_.front().light == 0;
}

uint16_t DecompandCurve::sample_for(unsigned sample, double zoom, double base) const {
  return rounded((light_of(sample) - base) * zoom);
}

void DecompandCurve::fill(std::span<uint16_t> table, double zoom, double base) const {
  BAYERPACKED_EXPECT(table.size() == size_t{1} << depth_);
  for (unsigned code = 0; code < table.size(); code++)
    table[code] = sample_for(code << (16 - depth_), zoom, base);
}

DecompandCurve StatedCurve::for_depth(unsigned depth) const {
  std::vector<Knee> scaled = knees;
  for (Knee& knee : scaled) {
    if (!has_16_bit_codes && knee.code > (1U << depth)) {
      throw SettingError(name, " has a knee at code ", shown(knee.code), ", but codes are at the ",
                         "format's own depth, and at ", depth, " bits the highest is ",
                         (1U << depth) - 1);
    }
    knee.code *= has_16_bit_codes ? 1 : 65536 >> depth;
  }
  DecompandCurve curve(std::move(scaled), depth);
  if (curve.white() < curve.knees().front().light + 1)
    throw SettingError(name, " is not rising within the codes of ", depth, " bits");
  return curve;
}

StatedCurve curve_of_knees(const std::string& name, std::span<const double> numbers) {
  std::vector<Knee> knees = checked_knees(name, numbers, kMostKnees);
  // Lists of knees often leave the origin out.
  if (knees.front().code > 0 && knees.front().light > 0)
    knees.insert(knees.begin(), {0, 0});
  const double top = knees.back().light;
  for (Knee& knee : knees)
    knee.light = knee.light * UINT16_MAX / top;
  return {name, std::move(knees)};
}

StatedCurve curve_of_tuning(const std::string& name, std::span<const double> numbers) {
  std::vector<Knee> knees = checked_knees(name, numbers, kMostTuningKnees);
  Knee& first = knees.front();
  if (first.light > 0) {
    const double rise = slope(first, knees[1]);
    const double code = std::max(first.code - first.light / rise, 0.0);
    first = {code, code > 0 ? 0 : first.light - first.code * rise};
  }
  Knee& last = knees.back();
  last = {kHighestCode, last.light + (kHighestCode - last.code) * slope(*(&last - 1), last)};
  return {name, std::move(knees), true};
}

FrameMetadata in_light(FrameMetadata metadata, const DecompandCurve* curve) {
  for (std::optional<unsigned>* level : {&metadata.black_level, &metadata.white_level}) {
    if (curve != nullptr && *level)
      *level = static_cast<unsigned>(std::lround(curve->light_of(**level)));
  }
  return metadata;
}

std::optional<unsigned> white_within(const DecompandCurve* curve, std::optional<unsigned> stated) {
  if (curve == nullptr)
    return stated;
  return std::min(stated.value_or(UINT16_MAX), static_cast<unsigned>(curve->white()));
}

FrameParams magnified(FrameParams params, double zoom, double base) {
  for (double& black : params.black_levels)
    black = std::round((black - base) * zoom);
  params.white_level = std::floor((params.white_level - base) * zoom);
  params.decompanding.zoom = zoom;
  params.decompanding.base = base;
  params.noise = params.noise.amplified(zoom);
  return params;
}

FrameParams magnified_to_fit(const FrameParams& params) {
  const auto [least, most] =
      std::minmax_element(params.black_levels.begin(), params.black_levels.end());
  const double top = *most + (params.white_level - *most) / std::max(params.gain, 1.0);
  const double footroom = std::min(*least, kFootroom * (top - *least));
  // Two short of 16 bits, so that no rounding keeps a clipped sample from white.
  const double zoom = (UINT16_MAX - 2) / (top - *least + footroom);
  // Black becomes a whole number.
  FrameParams fitted = magnified(params, zoom, *least - std::floor(footroom * zoom) / zoom);
  for (const double black : fitted.black_levels)
    fitted.white_level = std::max(fitted.white_level, black + 1);
  return fitted;
}

}  // namespace bayerpacked::raw
