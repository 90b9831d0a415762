// SPDX-License-Identifier: LGPL-2.1-or-later
// An unsharp mask on luma. Detail that is no larger than the noise is left alone (coring), and no
// pixel goes far beyond its darkest and brightest neighbours, so edges get no halos.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/sharpen.cpp"

#include "raw/render/stages/opponent.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

// Detail is shifted up this far, so that a Q15 amount can reach 8.
constexpr int kAmountShift = 3;
constexpr int kMostDetail = INT16_MAX >> kAmountShift;
// The overshoot that is allowed is the neighbours' range, shifted down this far.
constexpr int kOvershootShift = 5;

struct Sharpening {
  Deviations coring;
  int16_t amount;
};

void sharpen(const Job& job, const Sharpening& sharpening) {
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++) {
    const auto at = [&](ptrdiff_t dy, ptrdiff_t dx) -> int {
      return *pixels_at(job.in[0], dy, x + dx);
    };
    const int detail =
        at(0, 0) - mean_of(mean_of(at(0, -1), at(0, 1)), mean_of(at(-1, 0), at(1, 0)));
    const int noise = sharpening.coring.threshold(job.in[1].at(0)[x / 2]);
    const int cored =
        std::clamp(detail - std::clamp(detail, -noise, noise), -kMostDetail, kMostDetail);
    const auto [least, most] = std::minmax({at(-1, 0), at(0, -1), at(0, 0), at(0, 1), at(1, 0)});
    const int overshoot = (most - least) >> kOvershootShift;
    job.out[x & 1][x / 2] = static_cast<Lane>(
        std::clamp(at(0, 0) + times(cored * (1 << kAmountShift), sharpening.amount),
                   std::max(least - overshoot, 0), saturated(most + overshoot)));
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

struct Cross {
  Words centre;
  Words partner;  // in its pair
  Words beside;
  Words above;
  Words below;
};

HWY_INLINE Words sharpened(const Cross& cross, Words noise, Words amount) {
  const auto& [centre, partner, beside, above, below] = cross;
  const Words detail = hn::Sub(centre, mean_of(mean_of(partner, beside), mean_of(above, below)));
  const Words cored = within(hn::Sub(detail, within(detail, noise)), all(kMostDetail));
  const Words least = hn::Min(hn::Min(hn::Min(partner, centre), beside), hn::Min(above, below));
  const Words most = hn::Max(hn::Max(hn::Max(partner, centre), beside), hn::Max(above, below));
  const Words overshoot = hn::ShiftRight<kOvershootShift>(hn::Sub(most, least));
  const Words sharp = saturated_sum(centre, times(hn::ShiftLeft<kAmountShift>(cored), amount));
  return hn::Min(as_words(hn::Max(as_signed(sharp), as_signed(hn::SaturatedSub(least, overshoot)))),
                 hn::Add(most, overshoot));
}

void sharpen(const Job& job, const Sharpening& sharpening) {
  const Window& in = job.in[0];
  const std::array evens{in.at(-1, 0), in.at(0, 0), in.at(1, 0)};
  const std::array odds{in.at(-1, 1), in.at(0, 1), in.at(1, 1)};
  const std::array out{job.out[0], job.out[1]};
  const Lane* deviations = job.in[1].at(0);
  const Words coring = all(sharpening.coring.of_deviation);
  const Words amount = all(sharpening.amount);
  for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
    const Words noise = hn::MulHigh(load(deviations + i), coring);
    const Words even = load(evens[1] + i);
    const Words odd = load(odds[1] + i);
    store(sharpened({even, odd, load(odds[1] + i - 1), load(evens[0] + i), load(evens[2] + i)},
                    noise, amount),
          out[0] + i);
    store(sharpened({odd, even, load(evens[1] + i + 1), load(odds[0] + i), load(odds[2] + i)},
                    noise, amount),
          out[1] + i);
  }
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {
namespace {

// How much of the detail is added again at a sharpness of 1. Four times this must stay below 8.
constexpr double kAmount = 1.6;
// In deviations of the noise, before and after denoising.
constexpr double kCoring = 3;
constexpr double kCoringOfDenoised = 1;

scalar::Sharpening sharpening_for(const FrameParams& params) {
  const double denoise = params.enhancement.denoise;
  const double coring = std::lerp(kCoring, kCoringOfDenoised, std::min(denoise, 1.0));
  return {Deviations(coring / std::max(denoise, 1.0)),
          static_cast<int16_t>(kAmount * params.enhancement.sharpness *
                               (32768 >> scalar::kAmountShift))};
}

}  // namespace

void add_sharpen(Builder& builder) {
  if (!builder.holds(sharpens))
    return;
  builder.add({"sharpening",
               {{latest_luma(builder), {1, 1}}, {builder.latest(Domain::noise, Sampling::cells)}},
               {Domain::luma}},
              BAYERPACKED_KERNEL(builder.uses_vectors(), sharpen), sharpening_for);
}

}  // namespace bayerpacked::raw
#endif
