// SPDX-License-Identifier: LGPL-2.1-or-later
// Bilateral filters of four neighbours, each reaching further than the one before (a trous): four
// over the chroma of cells, and two over luma. A neighbour's weight falls in a straight line, to
// nothing at a threshold that follows the noise. Nothing is divided by the sum of the weights, so a
// pixel that is unlike all its neighbours stays as it is.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/denoise.cpp"

#include "raw/render/stages/opponent.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

struct Offset {
  ptrdiff_t down;
  ptrdiff_t right;
};

// Two neighbours. The other two lie opposite them.
using Reach = std::array<Offset, 2>;

// The pixel itself, and then its neighbours.
using Taps = std::array<const Lane*, 5>;

template <typename At>
Taps taps_of(const Reach& reach, const At& at) {
  const auto [first, second] = reach;
  return {at(0, 0), at(first.down, first.right), at(-first.down, -first.right),
          at(second.down, second.right), at(-second.down, -second.right)};
}

Taps luma_taps(const Window& luma, const Reach& reach, ptrdiff_t parity) {
  return taps_of(reach,
                 [&](ptrdiff_t dy, ptrdiff_t dx) { return pixels_at(luma, dy, parity + dx); });
}

Taps cell_taps(const Window& cells, const Reach& reach, size_t channel) {
  return taps_of(reach, [&](ptrdiff_t dy, ptrdiff_t dx) { return cells.at(2 * dy, channel) + dx; });
}

struct Pass {
  Reach reach;
  Deviations threshold;
  int16_t weight;  // of a neighbour that is like the pixel, in Q15
  bool lifts_specks;
};

// Roots stretch the noise's dark side, which leaves specks beyond the threshold. So a pixel below
// all four neighbours is lifted to within an eighth of the threshold of them, by at most half of
// it.
constexpr int kSpeckDepthShift = 3;
constexpr int kSpeckLiftShift = 1;

class Weights {
 public:
  Weights(const Window& noise, ptrdiff_t i, const Pass& pass)
      : threshold_(pass.threshold.threshold(noise.at(0, 0)[i])),
        inverse_(pass.threshold.inverse(noise.at(0, 1)[i])),
        // It makes up for what rounding the inverse down has taken.
        scale_(pass.weight + times(pass.weight, INT16_MAX - threshold_ * inverse_)) {}

  [[nodiscard]] int at(int distance) const { return std::max(threshold_ - distance, 0) * inverse_; }
  [[nodiscard]] Lane moved(int value, int sum) const {
    return static_cast<Lane>(value + times(sum, scale_));
  }

  [[nodiscard]] int lifted(int value, int darkest_neighbour) const {
    return std::min(std::max(darkest_neighbour - (threshold_ >> kSpeckDepthShift), 0),
                    value + (threshold_ >> kSpeckLiftShift));
  }

 private:
  int threshold_;
  int inverse_;
  int scale_;
};

void smooth_luma(const Job& job, const Pass& pass) {
  for (const ptrdiff_t parity : {0, 1}) {
    const Taps taps = luma_taps(job.in[0], pass.reach, parity);
    for (ptrdiff_t i = 0; i < job.pairs; i++) {
      const Weights weights(job.in[1], i, pass);
      int sum = 0;
      for (const Lane* neighbours : std::span(taps).subspan(1)) {
        const int step = neighbours[i] - taps[0][i];
        sum += times(step, weights.at(std::abs(step)));
      }
      const int darkest = std::min({taps[1][i], taps[2][i], taps[3][i], taps[4][i]});
      job.out[parity][i] = static_cast<Lane>(
          std::max<int>(weights.moved(taps[0][i], sum),
                        pass.lifts_specks ? weights.lifted(taps[0][i], darkest) : 0));
    }
  }
}

// Luma tells objects apart that chroma is too noisy to. It is halved, as chroma is.
void smooth_chroma(const Job& job, const Pass& pass) {
  const std::array taps{cell_taps(job.in[0], pass.reach, 0), cell_taps(job.in[0], pass.reach, 1),
                        cell_taps(job.in[0], pass.reach, 2)};
  for (ptrdiff_t i = 0; i < job.pairs; i++) {
    const Weights weights(job.in[1], i, pass);
    std::array<int, 3> sums{};
    for (size_t tap = 1; tap < taps[0].size(); tap++) {
      const auto step = [&](size_t channel) { return taps[channel][tap][i] - taps[channel][0][i]; };
      const int weight = weights.at(std::abs(step(0)) / 2 + std::abs(step(1)) + std::abs(step(2)));
      for (const size_t channel : {1, 2})
        sums[channel] += times(step(channel), weight);
    }
    for (size_t channel = 0; channel < 3; channel++)
      job.out[channel][i] = weights.moved(taps[channel][0][i], sums[channel]);
  }
}

}  // namespace
}  // namespace bayerpacked::raw::scalar
#endif

#include <hwy/foreach_target.h>

#include "raw/render/lanes-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

class LoadedWeights {
 public:
  HWY_INLINE LoadedWeights(const std::array<const Lane*, 2>& noise, ptrdiff_t i, const Pass& pass)
      : threshold_(hn::MulHigh(load(noise[0] + i), all(pass.threshold.of_deviation))),
        inverse_(hn::MulHigh(load(noise[1] + i), all(pass.threshold.of_inverse))),
        scale_(hn::Add(
            all(pass.weight),
            times(all(pass.weight), hn::Sub(all(INT16_MAX), hn::Mul(threshold_, inverse_))))) {}

  [[nodiscard]] HWY_INLINE Words at(Words distance) const {
    return hn::Mul(hn::SaturatedSub(threshold_, distance), inverse_);
  }
  [[nodiscard]] HWY_INLINE Words moved(Words value, Words sum) const {
    return hn::Add(value, times(sum, scale_));
  }

  [[nodiscard]] HWY_INLINE Words lifted(Words value, Words darkest_neighbour) const {
    return hn::Min(
        hn::SaturatedSub(darkest_neighbour, hn::ShiftRight<kSpeckDepthShift>(threshold_)),
        hn::Add(value, hn::ShiftRight<kSpeckLiftShift>(threshold_)));
  }

 private:
  Words threshold_;
  Words inverse_;
  Words scale_;
};

template <bool kLifts>
HWY_INLINE Words smoothed(const Taps& taps, ptrdiff_t i, const LoadedWeights& weights) {
  const Words centre = load(taps[0] + i);
  Words sum = all(0);
#pragma GCC unroll 4
  for (size_t tap = 1; tap < taps.size(); tap++) {
    const Words step = hn::Sub(load(taps[tap] + i), centre);
    sum = hn::Add(sum, times(step, weights.at(size_of(step))));
  }
  const Words darkest = hn::Min(hn::Min(load(taps[1] + i), load(taps[2] + i)),
                                hn::Min(load(taps[3] + i), load(taps[4] + i)));
  const Words smooth = weights.moved(centre, sum);
  return kLifts ? hn::Max(smooth, weights.lifted(centre, darkest)) : smooth;
}

template <bool kLifts>
void smooth_both(const Job& job, const Pass pass) {
  const std::array noise{job.in[1].at(0, 0), job.in[1].at(0, 1)};
  const std::array taps{luma_taps(job.in[0], pass.reach, 0), luma_taps(job.in[0], pass.reach, 1)};
  const std::array out{job.out[0], job.out[1]};
  for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
    const LoadedWeights weights(noise, i, pass);
    const Both both{smoothed<kLifts>(taps[0], i, weights), smoothed<kLifts>(taps[1], i, weights)};
    store(both.even, out[0] + i);
    store(both.odd, out[1] + i);
  }
}

void smooth_luma(const Job& job, const Pass& pass) {
  (pass.lifts_specks ? smooth_both<true> : smooth_both<false>)(job, pass);
}

void smooth_chroma(const Job& job, const Pass& given) {
  const Pass pass = given;
  const std::array noise{job.in[1].at(0, 0), job.in[1].at(0, 1)};
  // A ring's planes are evenly spaced, which saves x86 ten registers.
  const Taps taps = cell_taps(job.in[0], pass.reach, 0);
  const ptrdiff_t pitch = job.in[0].at(0, 1) - taps[0];
  BAYERPACKED_EXPECT(job.in[0].at(0, 2) == taps[0] + 2 * pitch);
  const WritableRow out = job.out;
  for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
    const LoadedWeights weights(noise, i, pass);
    const std::array at{i, i + pitch, i + 2 * pitch};
    const Words centre[]{load(taps[0] + at[0]), load(taps[0] + at[1]), load(taps[0] + at[2])};
    Words sums[]{all(0), all(0)};
#pragma GCC unroll 4
    for (size_t tap = 1; tap < taps.size(); tap++) {
      const Words luma = hn::Sub(load(taps[tap] + at[0]), centre[0]);
      const Words red = hn::Sub(load(taps[tap] + at[1]), centre[1]);
      const Words blue = hn::Sub(load(taps[tap] + at[2]), centre[2]);
      const Words weight = weights.at(
          hn::SaturatedAdd(hn::ShiftRight<1>(size_of(luma)), hn::Add(size_of(red), size_of(blue))));
      sums[0] = hn::Add(sums[0], times(red, weight));
      sums[1] = hn::Add(sums[1], times(blue, weight));
    }
    store(centre[0], out[0] + i);
    store(weights.moved(centre[1], sums[0]), out[1] + i);
    store(weights.moved(centre[2], sums[1]), out[2] + i);
  }
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {
namespace {

struct Filter {
  // `side` is that of a pixel or a cell.
  [[nodiscard]] Border border(ptrdiff_t side) const {
    const auto [first, second] = reach;
    return {side * std::max(first.down, second.down), side * std::max(first.right, second.right)};
  }

  std::string_view name;
  scalar::Reach reach;
  double deviations;
  double weight;  // of all four neighbours; below 1, so that no result leaves their range
  bool lifts_specks = false;
};

// Fitted to the noisy camera test of docs/enhancing.md. The last two reach further along the rows,
// where reach costs no memory.
constexpr std::array kChromaFilters{Filter{"chroma denoising 1", {{{0, 1}, {1, 0}}}, 7.5, 0.95},
                                    Filter{"chroma denoising 2", {{{2, 2}, {2, -2}}}, 5.2, 0.9},
                                    Filter{"chroma denoising 3", {{{0, 6}, {4, 0}}}, 3.5, 0.9},
                                    Filter{"chroma denoising 4", {{{3, 8}, {3, -8}}}, 2.3, 0.9}};
constexpr std::array kLumaFilters{Filter{"luma denoising 1", {{{0, 1}, {1, 0}}}, 7.9, 0.7, true},
                                  Filter{"luma denoising 2", {{{0, 2}, {2, 0}}}, 3.4, 0.8}};

auto prepare_pass(const Filter& filter) {
  return [filter](const FrameParams& params) {
    return scalar::Pass{filter.reach,
                        Deviations(filter.deviations * std::min(params.enhancement.denoise, 1.0)),
                        static_cast<int16_t>(filter.weight * 32768 / 4), filter.lifts_specks};
  };
}

}  // namespace

void add_denoise(Builder& builder) {
  if (!builder.holds(denoises))
    return;
  const NodeId noise = builder.last();
  for (const Filter& filter : kChromaFilters) {
    if (builder.config().is_mono())
      break;
    const NodeId cells = builder.latest(Domain::opponent, Sampling::cells);
    builder.add(
        {filter.name, {{cells, filter.border(2)}, {noise}}, {Domain::opponent, Sampling::cells, 3}},
        BAYERPACKED_KERNEL(builder.uses_vectors(), smooth_chroma), prepare_pass(filter));
  }
  for (const Filter& filter : kLumaFilters) {
    builder.add({filter.name, {{latest_luma(builder), filter.border(1)}, {noise}}, {Domain::luma}},
                BAYERPACKED_KERNEL(builder.uses_vectors(), smooth_luma), prepare_pass(filter));
  }
}

}  // namespace bayerpacked::raw
#endif
