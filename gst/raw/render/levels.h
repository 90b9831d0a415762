// SPDX-License-Identifier: LGPL-2.1-or-later
// A frame's black level and gains, as the constants that kernels apply them with.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "raw/control/frame_params.h"
#include "raw/format/format.h"
#include "raw/render/row.h"

namespace bayerpacked::raw {

constexpr std::string_view kRootsStage = "levels to roots";

// Light is scaled by this before its square root is taken, so that white's root fills 15 bits.
constexpr float kSquaredRoot = kWhite * 32768.0F;

// light = clamp((sample - black) * gain, 0, ceiling), with 1 for white.
struct FloatLevels {
  [[nodiscard]] Lane root_of(int sample, size_t x) const {
    const float value =
        static_cast<float>(std::max(sample - black[x % 2], 0)) * (gains[x % 2] * kSquaredRoot);
    return static_cast<Lane>(std::lrint(std::sqrt(std::min(value, ceiling * kSquaredRoot))));
  }

  // Both by the pixel's parity.
  std::array<uint16_t, 2> black{};
  std::array<float, 2> gains{};
  float ceiling = 1;
};

// The same in 16-bit arithmetic, with kWhite for white. A gain is a power of two times a fraction:
//   light = min(min(sample - black, limit) * factor * fraction / 65536, ceiling)
struct FixedLevels {
  struct Gain {
    uint16_t limit;  // keeps the product within 16 bits; samples above it are clipped in any case
    uint16_t factor;
    uint16_t fraction;
  };

  [[nodiscard]] uint16_t light_of(unsigned sample, size_t x) const {
    const Gain& gain = gains[x % 2];
    const uint32_t above_black =
        std::min<uint32_t>(sample - std::min<unsigned>(sample, black[x % 2]), gain.limit);
    return static_cast<uint16_t>(
        std::min<uint32_t>(above_black * gain.factor * gain.fraction >> 16, ceiling));
  }

  std::array<uint16_t, 2> black;
  std::array<Gain, 2> gains;
  uint16_t ceiling;
};

struct Levels {
  // Both by the row's parity.
  std::array<FloatLevels, 2> floating{};
  std::array<FixedLevels, 2> fixed{};
};

Levels make_levels(const FrameParams& params, Order order);

}  // namespace bayerpacked::raw
