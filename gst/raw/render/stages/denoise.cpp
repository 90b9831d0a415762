// SPDX-License-Identifier: LGPL-2.1-or-later
// Bilateral filters of 3x3, each with its taps twice as far apart as the one before (a trous): three
// over the chroma of cells, and two over luma. A neighbour's weight falls in a straight line, to
// nothing at a threshold that follows the noise. Nothing is divided by the sum of the weights, so a
// pixel that is unlike all its neighbours stays as it is.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/denoise.cpp"

#include "raw/render/stages/opponent.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

struct Pass {
  ptrdiff_t step;
  Deviations threshold;
  int16_t weight;  // of a neighbour that is like the pixel, in Q15
};

class Weights {
 public:
  Weights(const Window& noise, ptrdiff_t i, const Pass& pass)
      : threshold_(pass.threshold.threshold(noise.at(0, 0)[i])),
        inverse_(pass.threshold.inverse(noise.at(0, 1)[i])),
        // It makes up for what rounding the inverse down has taken.
        scale_(pass.weight + times(pass.weight, INT16_MAX - threshold_ * inverse_)) {}

  [[nodiscard]] int at(int distance) const { return std::max(threshold_ - distance, 0) * inverse_; }
  [[nodiscard]] Lane moved(int value, int sum) const { return static_cast<Lane>(std::clamp(value + times(sum, scale_), 0, kWhiteRoot)); }

 private:
  int threshold_;
  int inverse_;
  int scale_;
};

void smooth_luma(const Job& job, const Pass& pass) {
  for (const ptrdiff_t parity : {0, 1}) {
    const Neighbourhood around = luma_around(job.in[0], parity, pass.step);
    for (ptrdiff_t i = 0; i < job.pairs; i++) {
      const Weights weights(job.in[1], i, pass);
      int sum = 0;
      for (const Lane* neighbours : around) {
        const int step = neighbours[i] - around[kCentre][i];
        sum += times(step, weights.at(std::abs(step)));
      }
      job.out[parity][i] = weights.moved(around[kCentre][i], sum);
    }
  }
}

// Luma tells objects apart that chroma is too noisy to. It is halved, as chroma is.
void smooth_chroma(const Job& job, const Pass& pass) {
  const Window& cells = job.in[0];
  for (ptrdiff_t i = 0; i < job.pairs; i++) {
    const Weights weights(job.in[1], i, pass);
    std::array<int, 3> sums{};
    for (ptrdiff_t tap = 0; tap < 9; tap++) {
      const auto step = [&](size_t channel) {
        return cells.at(2 * pass.step * (tap / 3 - 1), channel)[i + pass.step * (tap % 3 - 1)] - cells.at(0, channel)[i];
      };
      const int weight = weights.at(std::abs(step(0)) / 2 + std::abs(step(1)) + std::abs(step(2)));
      for (const size_t channel : {1, 2})
        sums[channel] += times(step(channel), weight);
    }
    for (size_t channel = 0; channel < 3; channel++)
      job.out[channel][i] = weights.moved(cells.at(0, channel)[i], sums[channel]);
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
        scale_(hn::Add(all(pass.weight), times(all(pass.weight), hn::Sub(all(INT16_MAX), hn::Mul(threshold_, inverse_))))) {}

  [[nodiscard]] HWY_INLINE Words at(Words distance) const {
    return hn::Mul(hn::SaturatedSub(threshold_, distance), inverse_);
  }
  [[nodiscard]] HWY_INLINE Words moved(Words value, Words sum) const {
    return not_negative(saturated_sum(value, times(sum, scale_)));
  }

 private:
  Words threshold_;
  Words inverse_;
  Words scale_;
};

void smooth_luma(const Job& job, const Pass& given) {
  const Pass pass = given;
  const std::array noise{job.in[1].at(0, 0), job.in[1].at(0, 1)};
  for (const ptrdiff_t parity : {0, 1}) {
    const Neighbourhood around = luma_around(job.in[0], parity, pass.step);
    Lane* out = job.out[parity];
    for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
      const LoadedWeights weights(noise, i, pass);
      const Words centre = load(around[kCentre] + i);
      Words sum = all(0);
#pragma GCC unroll 8
      for (size_t tap = 0; tap < 8; tap++) {
        const Words step = hn::Sub(load(around[tap < kCentre ? tap : tap + 1] + i), centre);
        sum = hn::Add(sum, times(step, weights.at(size_of(step))));
      }
      store(weights.moved(centre, sum), out + i);
    }
  }
}

template <ptrdiff_t kStep>
void smooth_chroma_by(const Job& job, const Pass pass) {
  const std::array noise{job.in[1].at(0, 0), job.in[1].at(0, 1)};
  std::array<std::array<const Lane*, 3>, 3> rows;
  for (ptrdiff_t i = 0; i < 9; i++)
    rows[i / 3][i % 3] = job.in[0].at(2 * kStep * (i / 3 - 1), i % 3);
  const WritableRow out = job.out;
  for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
    const LoadedWeights weights(noise, i, pass);
    const Words centre[]{load(rows[1][0] + i), load(rows[1][1] + i), load(rows[1][2] + i)};
    Words sums[]{all(0), all(0)};
#pragma GCC unroll 9
    for (ptrdiff_t tap = 0; tap < 9; tap++) {
      if (tap == kCentre)
        continue;
      const ptrdiff_t at = i + kStep * (tap % 3 - 1);
      const Words luma = hn::Sub(load(rows[tap / 3][0] + at), centre[0]);
      const Words red = hn::Sub(load(rows[tap / 3][1] + at), centre[1]);
      const Words blue = hn::Sub(load(rows[tap / 3][2] + at), centre[2]);
      const Words weight = weights.at(hn::SaturatedAdd(hn::ShiftRight<1>(size_of(luma)), hn::Add(size_of(red), size_of(blue))));
      sums[0] = hn::Add(sums[0], times(red, weight));
      sums[1] = hn::Add(sums[1], times(blue, weight));
    }
    store(centre[0], out[0] + i);
    store(weights.moved(centre[1], sums[0]), out[1] + i);
    store(weights.moved(centre[2], sums[1]), out[2] + i);
  }
}

// With the step compiled in, x86 has registers for every row.
void smooth_chroma(const Job& job, const Pass& pass) {
  std::array{smooth_chroma_by<1>, smooth_chroma_by<2>, smooth_chroma_by<4>}[pass.step / 2](job, pass);
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {
namespace {

struct Filter {
  std::string_view name;
  ptrdiff_t step;
  double deviations;
  double weight;  // of all eight neighbours
};

// Fitted to the noisy camera test of docs/enhancing.md.
constexpr std::array kChromaFilters{Filter{"chroma denoising 1", 1, 6, 1}, Filter{"chroma denoising 2", 2, 5.2, 1},
                                    Filter{"chroma denoising 3", 4, 3.5, 1}};
constexpr std::array kLumaFilters{Filter{"luma denoising 1", 1, 7.6, 0.75}, Filter{"luma denoising 2", 2, 3.3, 1}};

auto prepare_pass(const Filter& filter) {
  return [filter](const FrameParams& params) {
    return scalar::Pass{filter.step, Deviations(filter.deviations * std::min(params.enhancement.denoise, 1.0)),
                        static_cast<int16_t>(filter.weight * 32768 / 8)};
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
    builder.add({filter.name, {{cells, {2 * filter.step, 2 * filter.step}}, {noise}}, {Domain::opponent, Sampling::cells, 3}},
                BAYERPACKED_KERNEL(builder.uses_vectors(), smooth_chroma), prepare_pass(filter));
  }
  for (const Filter& filter : kLumaFilters) {
    builder.add({filter.name, {{latest_luma(builder), {filter.step, filter.step}}, {noise}}, {Domain::luma}},
                BAYERPACKED_KERNEL(builder.uses_vectors(), smooth_luma), prepare_pass(filter));
  }
}

}  // namespace bayerpacked::raw
#endif
