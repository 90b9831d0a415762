// SPDX-License-Identifier: LGPL-2.1-or-later
// Evens out the greens of red rows and of blue rows, which crosstalk makes unequal and demosaicing
// would turn into a grid. Each green moves half way to the other kind, but by so little that detail
// stays.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/greens.cpp"

#include "raw/format/sites.h"
#include "raw/render/builder.h"
#include "raw/render/fixed_point.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

struct GreenLimits {
  // By the row's parity.
  std::array<uint16_t, 2> black;
  int16_t share;  // of its light that a green may move by, in 65536ths
  uint16_t clipped;
};

// The own kind is averaged with the pixel, so that both means have the same curvature.
void even_greens(const Job& job, const GreenLimits& limits) {
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++) {
    const auto at = [&](ptrdiff_t dy, ptrdiff_t dx) { return sample_at(job.in[0].at(dy), x + dx); };
    int sample = at(0, 0);
    if (static_cast<size_t>(x & 1) != colour_parity(job.order, job.y) && sample < limits.clipped) {
      const int other = mean_of(mean_of(at(-1, -1), at(1, 1)), mean_of(at(-1, 1), at(1, -1)));
      const int own =
          mean_of(sample, mean_of(mean_of(at(-2, 0), at(2, 0)), mean_of(at(0, -2), at(0, 2))));
      const int half_way = mean_of(other, own) - own;
      const int limit = std::max(own - limits.black[job.y & 1], 0) * limits.share >> 16;
      const int most = std::clamp(3 * limit - std::abs(half_way), 0, limit);
      sample = std::clamp(sample + std::clamp(half_way, -most, most), 0, int{UINT16_MAX});
    }
    store_little(reinterpret_cast<uint8_t*>(job.out[0] + x), sample);
  }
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

void even_greens(const Job& job, const GreenLimits& limits) {
  const Window& in = job.in[0];
  const std::array rows{in.at(-2), in.at(-1), in.at(0), in.at(1), in.at(2)};
  const Words black = all(limits.black[job.y & 1]);
  const Words share = colour_parity(job.order, job.y) == 0 ? alternately(0, limits.share)
                                                           : alternately(limits.share, 0);
  const Words clipped = all(limits.clipped);
  Lane* out = job.out[0];
  for (ptrdiff_t x = 0, end = 2 * job.pairs; x < end; x += kLanes) {
    const Words sample = load(rows[2] + x);
    const Words other = mean_of(mean_of(load(rows[1] + x - 1), load(rows[3] + x + 1)),
                                mean_of(load(rows[1] + x + 1), load(rows[3] + x - 1)));
    const Words own =
        mean_of(sample, mean_of(mean_of(load(rows[0] + x), load(rows[4] + x)),
                                mean_of(load(rows[2] + x - 2), load(rows[2] + x + 2))));
    const Words middle = mean_of(other, own);
    const Words up = hn::SaturatedSub(middle, own);
    const Words down = hn::SaturatedSub(own, middle);
    const Words limit = hn::MulHigh(hn::SaturatedSub(own, black), share);
    const Words most = hn::IfThenElseZero(
        hn::Lt(sample, clipped),
        hn::Min(hn::SaturatedSub(hn::Add(limit, hn::Add(limit, limit)), hn::Or(up, down)), limit));
    store(hn::SaturatedSub(hn::SaturatedAdd(sample, hn::Min(up, most)), hn::Min(down, most)),
          out + x);
  }
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {

void add_greens(Builder& builder) {
  const auto denoises = [](const FrameParams& params) { return params.enhancement.denoise > 0; };
  if (builder.config().is_mono() || builder.config().binning > 1 || !builder.holds(denoises))
    return;
  // Half of the largest difference that is evened out.
  constexpr double kLargestMove = 0.03;
  const auto prepare = [order = builder.config().order()](const FrameParams& params) {
    const auto black = [&](size_t y) {
      return static_cast<uint16_t>(params.black_at(order, 2 * y + 1 - colour_parity(order, y)));
    };
    return scalar::GreenLimits{
        {black(0), black(1)},
        static_cast<int16_t>(65536 * kLargestMove),
        static_cast<uint16_t>(std::min<double>(params.clipped_from(), UINT16_MAX))};
  };
  builder.add({"greens", {{builder.last(), {2, 2}}}, builder.last_shape().output},
              BAYERPACKED_KERNEL(builder.uses_vectors(), even_greens), prepare);
}

}  // namespace bayerpacked::raw
#endif
