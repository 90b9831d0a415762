// SPDX-License-Identifier: LGPL-2.1-or-later
// What a DNG says about its samples.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "raw/control/frame_params.h"

namespace bayerpacked::dng {

// Both are above zero.
struct Fraction {
  int32_t numerator = 1;
  int32_t denominator = 1;

  bool operator==(const Fraction&) const = default;
};

// SMPTE 12M's fields, in the order that CinemaDNG stores them.
using TimeCode = std::array<uint8_t, 8>;

struct Colour {
  raw::Balance balance{};
  raw::Matrix xyz_to_camera{};
};

constexpr size_t kLongestName = 255;

struct Shot {
  std::string make{};  // at most kLongestName bytes each
  std::string model{};
  std::string artist{};      // or empty
  std::string date{};        // as TIFF writes it, or empty
  uint16_t orientation = 1;  // as TIFF numbers it
  std::optional<Fraction> exposure_seconds{};
  std::optional<uint32_t> iso_speed{};
};

struct Metadata {
  // On the 16-bit scale.
  raw::SiteLevels black_levels{};
  double white_level = 65535;
  // From each code to its light, or empty. Levels are then those of the light.
  std::span<const uint16_t> linearisation{};
  double level_scale = 1;                                // from the 16-bit scale to the file's
  std::optional<std::array<uint32_t, 4>> active_area{};  // its top, left, bottom and right
  Colour colour{};
  Shot shot{};
  std::optional<Fraction> frame_rate{};
  std::optional<TimeCode> time_code{};
};

}  // namespace bayerpacked::dng
