// SPDX-License-Identifier: LGPL-2.1-or-later
// Subtracts black, applies the gains and clips. It splits each row into its even and odd pixels, as
// linear light or, for the directional method, as its square roots.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/levels.cpp"

#include "raw/render/levels.h"
#include "raw/render/builder.h"
#include "raw/render/fixed_point.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

void to_light(const Job& job, const Levels& levels) {
  const Lane* samples = job.in[0].at(0);
  const FixedLevels row = levels.fixed[job.y & 1];
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++)
    job.out[x & 1][x / 2] = row.light_of(sample_at(samples, x), x);
}

void to_roots(const Job& job, const Levels& levels) {
  const Lane* samples = job.in[0].at(0);
  const FloatLevels row = levels.floating[job.y & 1];
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++)
    job.out[x & 1][x / 2] = row.root_of(sample_at(samples, x), x);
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

HWY_INLINE Both load_pairs(const Lane* samples) {
#if HWY_ARCH_ARM
  const uint16x8x2_t both = vld2q_u16(samples);
  return {Words(both.val[0]), Words(both.val[1])};
#else
  return split(load(samples), load(samples + kLanes));
#endif
}

void to_light(const Job& job, const Levels& levels) {
  const FixedLevels& row = levels.fixed[job.y & 1];
  const Words even_black = all(row.black[0]);
  const Words odd_black = all(row.black[1]);
  const LoadedGain even_gain(row.gains[0], row.gains[0], row.ceiling);
  const LoadedGain odd_gain(row.gains[1], row.gains[1], row.ceiling);
  const Lane* samples = job.in[0].at(0);
  Lane* even = job.out[0];
  Lane* odd = job.out[1];
  // Loads come before stores, which ARM can then make in pairs.
  constexpr int kTurns = kIsArm ? 4 : 1;
  for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kTurns * kLanes) {
    Words evens[kTurns];
    Words odds[kTurns];
#pragma GCC unroll 4
    for (int turn = 0; turn < kTurns; turn++, samples += 2 * kLanes) {
      const Both both = load_pairs(samples);
      evens[turn] = even_gain.of(hn::SaturatedSub(both.even, even_black));
      odds[turn] = odd_gain.of(hn::SaturatedSub(both.odd, odd_black));
    }
#pragma GCC unroll 4
    for (int turn = 0; turn < kTurns; turn++, even += kLanes)
      store(evens[turn], even);
#pragma GCC unroll 4
    for (int turn = 0; turn < kTurns; turn++, odd += kLanes)
      store(odds[turn], odd);
  }
}

void to_roots(const Job& job, const Levels& levels) {
  const LoadedRoots loaded(levels.floating[job.y & 1]);
  const Lane* samples = job.in[0].at(0);
  Lane* even = job.out[0];
  Lane* odd = job.out[1];
  const ptrdiff_t pairs = job.pairs;
  BAYERPACKED_UNROLLED
  for (ptrdiff_t i = 0; i < pairs; i += kLanes) {
    const Both roots = loaded.of(samples + 2 * i);
    store(roots.even, even + i);
    store(roots.odd, odd + i);
  }
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {

void add_levels(Builder& builder) {
  const StreamConfig& config = builder.config();
  const auto prepare = [order = config.order()](const FrameParams& params) {
    return make_levels(params, order);
  };
  if (config.demosaics_by(Demosaicing::directional)) {
    builder.add({kRootsStage, {{builder.last()}}, {Domain::mosaic_roots}},
                BAYERPACKED_KERNEL(builder.uses_vectors(), to_roots), prepare);
  } else {
    const bool is_finished = config.is_mono() && config.binning == 1;
    builder.add({"levels", {{builder.last()}}, {is_finished ? Domain::linear : Domain::mosaic}},
                BAYERPACKED_KERNEL(builder.uses_vectors(), to_light), prepare);
  }
}

}  // namespace bayerpacked::raw
#endif
