// SPDX-License-Identifier: LGPL-2.1-or-later
// Plain loops, which the compiler vectorises once for each of Highway's targets.
#include "raw/control/survey_rows.h"

#include <algorithm>
#include <bit>

#include "raw/simd/config.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/control/survey_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// 32-bit ARM has one target, which needs NEON. Not every such CPU has it.
#ifndef BAYERPACKED_FINDS_NEON
HWY_BEFORE_NAMESPACE();
#endif
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

unsigned to_codes(const uint16_t* words, size_t width, unsigned shift, uint16_t* codes) {
  uint16_t bits = 0;
  for (size_t x = 0; x < width; x++) {
    const uint16_t word =
        std::endian::native == std::endian::big ? __builtin_bswap16(words[x]) : words[x];
    bits |= word;
    codes[x] = static_cast<uint16_t>(word >> shift);
  }
  return bits;
}

ParitySums sum(const uint16_t* codes, size_t width, uint32_t* columns) {
  uint32_t all = 0;
  uint32_t odd = 0;
  for (uint32_t x = 0; x < static_cast<uint32_t>(width); x++) {
    columns[x] += codes[x];
    all += codes[x];
    odd += codes[x] & (0 - (x & 1));
  }
  return {all - odd, odd};
}

void compare(const uint16_t* __restrict codes, size_t width, uint16_t* __restrict last,
             ColumnMoments changes) {
  for (size_t x = 0; x < width; x++) {
    const auto change = static_cast<float>(codes[x] - last[x]);
    changes.sums[x] += change;
    changes.squares[x] += change * change;
    last[x] = codes[x];
  }
}

ParitySums count_outliers(const std::array<const uint16_t*, 3>& rows, size_t width,
                          uint16_t margin) {
  const uint16_t* above = rows[0] - 2;
  const uint16_t* own = rows[1] - 2;
  const uint16_t* below = rows[2] - 2;
  uint16_t all = 0;
  uint16_t odd = 0;
  uint16_t parity = 0;
  for (size_t x = 0; x < width; x++, parity++) {
    const auto fold = [&](const auto& pick) {
      return pick(pick(pick(above[x], above[x + 2]), pick(above[x + 4], own[x])),
                  pick(pick(below[x], below[x + 2]), pick(below[x + 4], own[x + 4])));
    };
    const auto lower = [](uint16_t first, uint16_t second) {
      return first < second ? first : second;
    };
    const auto higher = [](uint16_t first, uint16_t second) {
      return first < second ? second : first;
    };
    const uint16_t least = fold(lower);
    const uint16_t most = fold(higher);
    // How far the pixel widens its neighbours' range.
    const auto range = static_cast<uint16_t>(most - least);
    const auto beyond =
        static_cast<uint16_t>(higher(most, own[x + 2]) - lower(least, own[x + 2]) - range);
    const uint16_t is_outlier =
        static_cast<uint16_t>(higher(beyond, range) - range) > margin ? 1 : 0;
    all += is_outlier;
    odd += is_outlier & parity;
  }
  return {static_cast<uint32_t>(all - odd), odd};
}

void sum_cells(const std::array<const uint16_t*, 2>& rows, size_t count, float level,
               const float* above, float* cells, ColumnMoments moments, float* steps) {
  const uint16_t* upper = rows[0];
  const uint16_t* lower = rows[1];
  for (size_t i = 0; i < count; i++) {
    const float cell =
        static_cast<float>(upper[2 * i] + upper[2 * i + 1] + lower[2 * i] + lower[2 * i + 1]) -
        level;
    cells[i] = cell;
    moments.sums[i] += cell;
    moments.squares[i] += cell * cell;
  }
  for (size_t i = 1; above != nullptr && i < count; i++) {
    const float across = cells[i] - cells[i - 1];
    const float down = cells[i] - above[i];
    steps[i] += across * across + down * down;
  }
}

[[maybe_unused]] SurveyKernels kernels() {
  return {to_codes, sum, compare, count_outliers, sum_cells};
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
#ifndef BAYERPACKED_FINDS_NEON
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {

SurveyKernels survey_kernels() {
  using namespace simd;
  BAYERPACKED_EXPORT(kernels);
  return BAYERPACKED_DISPATCH(kernels)();
}

}  // namespace bayerpacked::raw
#endif
