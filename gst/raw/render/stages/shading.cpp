// SPDX-License-Identifier: LGPL-2.1-or-later
// Evens out lens shading: multiplies the levelled mosaic by a gain for each pixel, and clips again.
// No gain is below 1, so what was clipped before stays at the ceiling, in every colour.
// It does the work of "levels to roots" too, since a CPU that waits for square roots has time to
// spare.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/shading.cpp"

#include "raw/render/builder.h"
#include "raw/render/fixed_point.h"
#include "raw/render/levels.h"
#include "raw/render/shading_rows.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

struct Shading {
  ShadingRows rows;
  Levels levels{};
};

template <bool kTakesRoots>
void shade(const Job& job, const Shading& shading) {
  const ShadingRows::Blend blend = shading.rows.blend_for(job.y, job.first);
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++) {
    const int value =
        kTakesRoots ? shading.levels.floating[job.y & 1].root_of(sample_at(job.in[0].at(0), x), x)
                    : job.in[0].at(0, x & 1)[x / 2];
    const int above = blend.above[x & 1][x / 2];
    const int gain = above + times(blend.below[x & 1][x / 2] - above, blend.share);
    job.out[x & 1][x / 2] =
        static_cast<Lane>(std::min<int>(value * gain >> kShadingBits, shading.rows.ceiling()));
  }
}

void shade_light(const Job& job, const Shading& shading) { shade<false>(job, shading); }

void shade_roots(const Job& job, const Shading& shading) { shade<true>(job, shading); }

}  // namespace
}  // namespace bayerpacked::raw::scalar
#endif

#include <hwy/foreach_target.h>

#include "raw/render/levels-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

// A product that does not fit in 16 bits comes out above any ceiling.
HWY_INLINE Words gained(Words values, Words gains) {
#if HWY_ARCH_ARM
  const uint32x4_t low = vmull_u16(vget_low_u16(values.raw), vget_low_u16(gains.raw));
  const uint32x4_t high = vmull_u16(vget_high_u16(values.raw), vget_high_u16(gains.raw));
  return Words(vcombine_u16(vqshrn_n_u32(low, kShadingBits), vqshrn_n_u32(high, kShadingBits)));
#else
  const Words high = hn::Min(hn::MulHigh(values, gains), all((1 << kShadingBits) - 1));
  return hn::Or(hn::ShiftLeft<16 - kShadingBits>(high),
                hn::ShiftRight<kShadingBits>(hn::Mul(values, gains)));
#endif
}

template <bool kTakesRoots>
void shade_row(const Job& job, const Shading& shading) {
  const ShadingRows::Blend blend = shading.rows.blend_for(job.y, job.first);
  const Words share = all(blend.share);
  const Words ceiling = all(shading.rows.ceiling());
  const LoadedRoots roots(shading.levels.floating[job.y & 1]);
  const Row in{job.in[0].at(0, 0), job.in[0].at(0, kTakesRoots ? 0 : 1)};
  const std::array out{job.out[0], job.out[1]};
  for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
    const Both values = kTakesRoots ? roots.of(in[0] + 2 * i) : load_both(in, 0, i);
#pragma GCC unroll 2
    for (size_t plane = 0; plane < 2; plane++) {
      const Words above = load(blend.above[plane] + i);
      const Words gains =
          hn::Add(above, times(hn::Sub(load(blend.below[plane] + i), above), share));
      store(hn::Min(gained(plane == 0 ? values.even : values.odd, gains), ceiling), out[plane] + i);
    }
  }
}

void shade_light(const Job& job, const Shading& shading) { shade_row<false>(job, shading); }

void shade_roots(const Job& job, const Shading& shading) { shade_row<true>(job, shading); }

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {
namespace {

class ShadingStage final : public Stage {
 public:
  using Function = void (*)(const Job&, const scalar::Shading&);

  ShadingStage(Function kernel, const StreamConfig& config, bool for_roots)
      : kernel_(kernel), order_(config.order()), shading_{ShadingRows(config, for_roots)} {}

  void prepare(const FrameParams& params) override {
    shading_.rows.prepare(params);
    shading_.levels = make_levels(params, order_);
  }
  void process(const Job& job) const override { kernel_(job, shading_); }

 private:
  Function kernel_;
  Order order_;
  scalar::Shading shading_;
};

}  // namespace

void add_shading(Builder& builder) {
  if (!builder.holds([](const FrameParams& params) { return params.shading != nullptr; }))
    return;
  const RowFormat format = builder.last_shape().output;
  const bool takes_roots = builder.last_shape().name == kRootsStage;
  const bool vectors = builder.uses_vectors();
  std::vector<StageInput> inputs =
      takes_roots ? builder.remove_last() : std::vector<StageInput>{{builder.last()}};
  builder.add({takes_roots ? "roots and shading" : "shading", std::move(inputs), format},
              std::make_unique<ShadingStage>(takes_roots ? BAYERPACKED_KERNEL(vectors, shade_roots)
                                                         : BAYERPACKED_KERNEL(vectors, shade_light),
                                             builder.config(), takes_roots));
}

}  // namespace bayerpacked::raw
#endif
