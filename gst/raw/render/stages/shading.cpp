// SPDX-License-Identifier: LGPL-2.1-or-later
// Evens out lens shading: multiplies the levelled mosaic by a gain for each pixel, and clips again.
// No gain is below 1, so what was clipped before stays at the ceiling, in every colour.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/shading.cpp"

#include "raw/render/builder.h"
#include "raw/render/fixed_point.h"
#include "raw/render/shading_rows.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

void shade(const Job& job, const ShadingRows& shading) {
  const ShadingRows::Blend blend = shading.blend_for(job.y, job.first);
  for (size_t plane = 0; plane < 2; plane++) {
    const Lane* in = job.in[0].at(0, plane);
    for (ptrdiff_t i = 0; i < job.pairs; i++) {
      const int above = blend.above[plane][i];
      const int gain = above + times(blend.below[plane][i] - above, blend.share);
      job.out[plane][i] =
          static_cast<Lane>(std::min<int>(in[i] * gain >> kShadingBits, shading.ceiling()));
    }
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

void shade(const Job& job, const ShadingRows& shading) {
  const ShadingRows::Blend blend = shading.blend_for(job.y, job.first);
  const Words share = all(blend.share);
  const Words ceiling = all(shading.ceiling());
  const std::array in{job.in[0].at(0, 0), job.in[0].at(0, 1)};
  const std::array out{job.out[0], job.out[1]};
  for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
#pragma GCC unroll 2
    for (size_t plane = 0; plane < 2; plane++) {
      const Words above = load(blend.above[plane] + i);
      const Words gains =
          hn::Add(above, times(hn::Sub(load(blend.below[plane] + i), above), share));
      store(hn::Min(gained(load(in[plane] + i), gains), ceiling), out[plane] + i);
    }
  }
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {
namespace {

class ShadingStage final : public Stage {
 public:
  using Function = void (*)(const Job&, const ShadingRows&);

  ShadingStage(Function kernel, ShadingRows rows) : kernel_(kernel), rows_(std::move(rows)) {}

  void prepare(const FrameParams& params) override { rows_.prepare(params); }
  void process(const Job& job) const override { kernel_(job, rows_); }

 private:
  Function kernel_;
  ShadingRows rows_;
};

}  // namespace

void add_shading(Builder& builder) {
  if (!builder.holds([](const FrameParams& params) { return params.shading != nullptr; }))
    return;
  const RowFormat format = builder.last_shape().output;
  builder.add({"shading", {{builder.last()}}, format},
              std::make_unique<ShadingStage>(
                  BAYERPACKED_KERNEL(builder.uses_vectors(), shade),
                  ShadingRows(builder.config(), format.domain == Domain::mosaic_roots)));
}

}  // namespace bayerpacked::raw
#endif
