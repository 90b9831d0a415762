// SPDX-License-Identifier: LGPL-2.1-or-later
// Evens out the greens of red rows and of blue rows, which crosstalk makes unequal and demosaicing
// would turn into a grid. Each green moves half way to the other kind, but by so little that detail
// stays.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/greens.cpp"

#include "raw/render/builder.h"
#include "raw/render/site_rows.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

// The greens around a row's own.
struct Greens {
  explicit Greens(const Job& job)
      : plane(1 - colour_parity(job.order, job.y)),
        own{job.in[0].at(-2, plane), job.in[0].at(0, plane), job.in[0].at(2, plane)},
        other{job.in[0].at(-1, 1 - plane) + plane - 1, job.in[0].at(1, 1 - plane) + plane - 1} {}

  size_t plane;
  std::array<const Lane*, 3> own;
  std::array<const Lane*, 2> other;  // entries i and i + 1 are left and right of pixel i
};

struct GreenLimits {
  int16_t share;  // of itself that a green may move by, in Q15
  int16_t white;
};

// The own kind is averaged with the pixel, so that both means have the same curvature.
void even_greens(const Job& job, const GreenLimits& limits) {
  const auto [plane, owns, others] = Greens(job);
  job.pass_on(1 - plane, job.in[0].at(0, 1 - plane));
  for (ptrdiff_t i = 0; i < job.pairs; i++) {
    const int green = owns[1][i];
    const int other =
        mean_of(mean_of(others[0][i], others[1][i]), mean_of(others[0][i + 1], others[1][i + 1]));
    const int own = mean_of(
        green, mean_of(mean_of(owns[0][i], owns[2][i]), mean_of(owns[1][i - 1], owns[1][i + 1])));
    const int half_way = mean_of(other, own) - own;
    const int limit = times(green, limits.share);
    // A difference far beyond the limit is detail.
    const int most = std::clamp(2 * limit - std::abs(half_way), 0, limit);
    job.out[plane][i] =
        static_cast<Lane>(std::min<int>(green + std::clamp(half_way, -most, most), limits.white));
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

HWY_INLINE Words mean_at(const Lane* first, const Lane* second) {
  return mean_of(load(first), load(second));
}

void even_greens(const Job& job, const GreenLimits& limits) {
  const auto [plane, owns, others] = Greens(job);
  const Lane* colours = job.in[0].at(0, 1 - plane);
  const std::array out{job.out[plane], job.out[1 - plane]};
  const Words shares = all(limits.share);
  const Words white = all(limits.white);
  for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
    const Words green = load(owns[1] + i);
    const Words other = mean_of(mean_at(others[0] + i, others[1] + i),
                                mean_at(others[0] + i + 1, others[1] + i + 1));
    const Words own = mean_of(green, mean_of(mean_at(owns[0] + i, owns[2] + i),
                                             mean_at(owns[1] + i - 1, owns[1] + i + 1)));
    const Words half_way = hn::Sub(mean_of(other, own), own);
    const Words limit = times(green, shares);
    const Words most = hn::Min(hn::SaturatedSub(hn::Add(limit, limit), size_of(half_way)), limit);
    store(hn::Min(hn::Add(green, within(half_way, most)), white), out[0] + i);
    store(load(colours + i), out[1] + i);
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
  // Half of the largest difference that is evened out. A root changes half as much as its light.
  constexpr double kLargestMove = 0.027;
  const bool has_roots = builder.last_shape().output.domain == Domain::mosaic_roots;
  const auto prepare = [has_roots](const FrameParams& /*params*/) {
    return scalar::GreenLimits{static_cast<int16_t>(32768 * kLargestMove / (has_roots ? 2 : 1)),
                               static_cast<int16_t>(has_roots ? INT16_MAX : kWhite)};
  };
  builder.add({"greens", {{builder.last(), {2, 2}}}, builder.last_shape().output},
              BAYERPACKED_KERNEL(builder.uses_vectors(), even_greens), prepare);
}

}  // namespace bayerpacked::raw
#endif
