// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds hot and dead pixels, and gives them the value of their surroundings. A defect lies well
// outside all eight neighbours of its colour. A real point of light does too, but a lens spreads it
// over the pixels next to it, and so those are asked as witnesses.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/defects.cpp"

#include <bit>

#include "raw/render/builder.h"
#include "raw/render/fixed_point.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

// A pixel is suspect beyond its neighbours by more than their range. It is dead, and suspect too,
// if it is at black and below an eighth of the darkest, after an eighth of the range has been taken
// off that. A thin dark line is never quite black.
constexpr int kEighth = 3;
// It is real if the four pixels beside it have moved an eighth as far, or half if it is dead, ...
constexpr int kSpreadShift = 3;
constexpr int kDeadSpreadShift = 1;
// ... or if the eight around it differ from their like by a quarter of that.
constexpr int kTextureShift = 2;

struct DefectLimits {
  [[nodiscard]] int dead_below(int level) const {
    return std::min(level + 2 * least_margin, UINT16_MAX);
  }
  // Added to an eighth of a sample, it gives an eighth of its light above black, less the margin.
  [[nodiscard]] int dead_offset(int level) const {
    return std::max(level - (level >> kEighth) - least_margin, 0);
  }

  std::array<std::array<uint16_t, 2>, 2> black;  // by the row's and the column's parity
  uint16_t least_margin;
};

// In the second row or column from an edge, the mirror would show a pixel itself as its neighbour.
ptrdiff_t away_from_itself(ptrdiff_t position, ptrdiff_t offset, ptrdiff_t size) {
  return mirrored(position + offset, size) == position ? -offset : offset;
}

using FiveRows = std::array<const Lane*, 5>;

FiveRows five_rows(const Job& job) {
  const Window& in = job.in[0];
  return {in.at(away_from_itself(job.y, -2, job.height)), in.at(-1), in.at(0), in.at(1),
          in.at(away_from_itself(job.y, 2, job.height))};
}

int mended(const Job& job, const FiveRows& rows, const DefectLimits& limits, ptrdiff_t x) {
  const auto at = [&](ptrdiff_t dy, ptrdiff_t dx) { return sample_at(rows[2 + dy], x + dx); };
  const auto mean = [](int a, int b, int c, int d) -> int {
    return mean_of(mean_of(a, b), mean_of(c, d));
  };
  const ptrdiff_t left = away_from_itself(2 * job.first + x, -2, job.width);
  const ptrdiff_t right = away_from_itself(2 * job.first + x, 2, job.width);
  const int sample = at(0, 0);
  const int black = limits.black[job.y & 1][x & 1];
  const auto [least, most] = std::minmax({at(-2, left), at(-2, 0), at(-2, right), at(0, left),
                                          at(0, right), at(2, left), at(2, 0), at(2, right)});
  const int margin = most - least + limits.least_margin;
  const int lit = std::max(sample, black);
  const bool is_dead = lit < limits.dead_below(black) &&
                       lit < (std::max(least - ((most - least) >> kEighth), 0) >> kEighth) +
                                 limits.dead_offset(black);
  if (!is_dead && lit >= least - margin && sample <= most + margin)
    return sample;

  const int expected = mean(at(-2, 0), at(2, 0), at(0, left), at(0, right));
  const int beside = mean(at(-1, 0), at(1, 0), at(0, -1), at(0, 1));
  const int like_beside = mean_of(mean(at(-2, -1), at(-2, 1), at(2, -1), at(2, 1)),
                                  mean(at(-1, -2), at(-1, 2), at(1, -2), at(1, 2)));
  const int spread = std::max(sample > most ? beside - like_beside : like_beside - beside, 0);
  const auto [low_corner, high_corner] = std::minmax({at(-1, -1), at(-1, 1), at(1, -1), at(1, 1)});
  const int texture = std::max(
      {high_corner - low_corner, std::abs(at(-1, 0) - at(1, 0)), std::abs(at(0, -1) - at(0, 1))});
  const int error = std::abs(sample - expected);
  const bool is_real = is_dead
                           ? spread >= error >> kDeadSpreadShift
                           : spread >= error >> kSpreadShift || texture >= error >> kTextureShift;
  return is_real ? sample : std::clamp(expected + beside - like_beside, least, most);
}

void mend_pixel(const Job& job, const FiveRows& rows, const DefectLimits& limits, ptrdiff_t x) {
  store_little(reinterpret_cast<uint8_t*>(job.out[0] + x), mended(job, rows, limits, x));
}

void mend_defects(const Job& job, const DefectLimits& limits) {
  const FiveRows rows = five_rows(job);
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++)
    mend_pixel(job, rows, limits, x);
}

}  // namespace
}  // namespace bayerpacked::raw::scalar
#endif

#include <hwy/foreach_target.h>

#include "raw/render/levels-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

HWY_INLINE Words mean_of_four(const Lane* first, const Lane* second, const Lane* third,
                              const Lane* fourth) {
  return mean_of(mean_of(load(first), load(second)), mean_of(load(third), load(fourth)));
}

HWY_INLINE Words distance(Words first, Words second) {
  return hn::Sub(hn::Max(first, second), hn::Min(first, second));
}

struct Range {
  HWY_INLINE Range(Words lowest, Words highest) : least(lowest), most(highest) {}
  HWY_INLINE Range(const Lane* first, const Lane* second)
      : least(hn::Min(load(first), load(second))), most(hn::Max(load(first), load(second))) {}
  HWY_INLINE Range(const Range& first, const Range& second)
      : least(hn::Min(first.least, second.least)), most(hn::Max(first.most, second.most)) {}

  [[nodiscard]] HWY_INLINE Words nearest(Words value) const {
    return hn::Min(hn::Max(value, least), most);
  }
  [[nodiscard]] HWY_INLINE Words width() const { return hn::Sub(most, least); }

  Words least;
  Words most;
};

FiveRows moved(const FiveRows& rows, ptrdiff_t x) {
  return {rows[0] + x, rows[1] + x, rows[2] + x, rows[3] + x, rows[4] + x};
}

HWY_INLINE Range range_of_neighbours(const FiveRows& at) {
  return {Range({at[0] - 2, at[0] + 2}, {at[4] - 2, at[4] + 2}),
          Range({at[0], at[4]}, {at[2] - 2, at[2] + 2})};
}

struct LoadedLimits {
  HWY_INLINE LoadedLimits(const DefectLimits& limits, const std::array<uint16_t, 2>& blacks)
      : black(alternately(blacks[0], blacks[1])),
        dead_offset(alternately(limits.dead_offset(blacks[0]), limits.dead_offset(blacks[1]))),
        dead_below(alternately(limits.dead_below(blacks[0]), limits.dead_below(blacks[1]))),
        least_margin(all(limits.least_margin)) {}

  Words black;
  Words dead_offset;
  Words dead_below;
  Words least_margin;
};

// Saturating differences, which are 0 where the answer is no, since x86 is slow to compare.
struct Suspicion {
  HWY_INLINE Suspicion(const Range& range, Words sample, const LoadedLimits& limits) {
    const Words margin = hn::SaturatedAdd(range.width(), limits.least_margin);
    const Words lit = hn::Max(sample, limits.black);
    const Words dead = hn::Min(hn::Add(hn::ShiftRight<kEighth>(hn::SaturatedSub(
                                           range.least, hn::ShiftRight<kEighth>(range.width()))),
                                       limits.dead_offset),
                               limits.dead_below);
    is_dead = hn::SaturatedSub(dead, lit);
    is_suspect = hn::Or(hn::SaturatedSub(hn::Max(dead, hn::SaturatedSub(range.least, margin)), lit),
                        hn::SaturatedSub(sample, hn::SaturatedAdd(range.most, margin)));
  }

  Words is_dead;
  Words is_suspect;
};

// Replaces the suspects that the witnesses do not speak for.
HWY_INLINE Words judged(const FiveRows& at, const Range& range, const LoadedLimits& limits) {
  const Words sample = load(at[2]);
  const Suspicion suspicion(range, sample, limits);
  const Words expected = mean_of_four(at[0], at[4], at[2] - 2, at[2] + 2);
  const Words beside = mean_of_four(at[1], at[3], at[2] - 1, at[2] + 1);
  const Words like_beside = mean_of(mean_of_four(at[0] - 1, at[0] + 1, at[4] - 1, at[4] + 1),
                                    mean_of_four(at[1] - 2, at[1] + 2, at[3] - 2, at[3] + 2));
  const Words up = hn::SaturatedSub(beside, like_beside);
  const Words down = hn::SaturatedSub(like_beside, beside);
  const Words spread = hn::IfThenElse(hn::Eq(hn::Min(sample, range.most), sample), down, up);
  const Words texture =
      hn::Max(Range({at[1] - 1, at[1] + 1}, {at[3] - 1, at[3] + 1}).width(),
              hn::Max(Range(at[1], at[3]).width(), Range(at[2] - 1, at[2] + 1).width()));
  const Words error = distance(sample, expected);
  const Words as_dead =
      hn::Min(suspicion.is_dead, hn::SaturatedSub(hn::ShiftRight<kDeadSpreadShift>(error), spread));
  const Words as_other =
      hn::Min(suspicion.is_suspect,
              hn::Min(hn::SaturatedSub(hn::ShiftRight<kSpreadShift>(error), spread),
                      hn::SaturatedSub(hn::ShiftRight<kTextureShift>(error), texture)));
  return hn::IfThenElse(hn::Eq(hn::Or(as_dead, as_other), all(0)), sample,
                        range.nearest(hn::SaturatedSub(hn::SaturatedAdd(expected, up), down)));
}

void mend_defects(const Job& job, const DefectLimits& limits) {
  const FiveRows rows = five_rows(job);
  const LoadedLimits loaded(limits, limits.black[job.y & 1]);
  Lane* out = job.out[0];
  // Suspects come at random, so a branch for them would be mispredicted. Each vector of a batch
  // gets a bit instead.
  constexpr ptrdiff_t kBatch = 64;
  for (ptrdiff_t first = 0, end = 2 * job.pairs; first < end; first += kBatch * kLanes) {
    // Apart, since GCC would copy a Range in halves, through the stack.
    Words leasts[kBatch];
    Words mosts[kBatch];
    uint64_t suspects = 0;
    for (ptrdiff_t i = 0, x = first; i < kBatch && x < end; i++, x += kLanes) {
      const Range range = range_of_neighbours(moved(rows, x));
      const Words sample = load(rows[2] + x);
      const Suspicion suspicion(range, sample, loaded);
      store(sample, out + x);
      leasts[i] = range.least;
      mosts[i] = range.most;
      suspects |= static_cast<uint64_t>(!hn::AllTrue(
                      kU8, hn::Eq(hn::BitCast(kU8, suspicion.is_suspect), hn::Zero(kU8))))
                  << i;
    }
    for (; suspects != 0; suspects &= suspects - 1) {
      const int i = std::countr_zero(suspects);
      const FiveRows at = moved(rows, first + i * kLanes);
      store(judged(at, {leasts[i], mosts[i]}, loaded), out + first + i * kLanes);
    }
  }
  for (const ptrdiff_t column : {ptrdiff_t{1}, job.width - 2, job.width}) {
    const ptrdiff_t x = column - 2 * job.first;
    if (x >= 0 && x < 2 * job.pairs)
      mend_pixel(job, rows, limits, x);
  }
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {

void add_defects(Builder& builder) {
  if (!builder.holds([](const FrameParams& params) { return params.enhancement.corrects_defects; }))
    return;
  const auto prepare = [config = builder.config()](const FrameParams& params) {
    // Less than this is noise or rounding, and would not be seen.
    const double two_codes = 2 * 65536 >> config.input.format.layout->depth;
    scalar::DefectLimits limits{
        {},
        static_cast<uint16_t>(
            std::max((params.white_level - params.black_level()) / 512 / std::max(params.gain, 1.0),
                     two_codes))};
    for (size_t site = 0; site < 4; site++)
      limits.black.at(site / 2).at(site % 2) =
          static_cast<uint16_t>(params.black_at(config.order(), site));
    return limits;
  };
  builder.add({"defects", {{builder.last(), {2, 2}}}, builder.last_shape().output},
              BAYERPACKED_KERNEL(builder.uses_vectors(), mend_defects), prepare);
}

}  // namespace bayerpacked::raw
#endif
