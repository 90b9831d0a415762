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
  for (const ptrdiff_t parity : {0, 1}) {
    const Neighbourhood around = luma_around(job.in[0], parity, 1);
    for (ptrdiff_t i = 0; i < job.pairs; i++) {
      std::array<int, 9> pixels{};
      std::ranges::transform(around, pixels.begin(), [i](const Lane* lanes) { return lanes[i]; });
      const auto opposite = [&](size_t tap) { return mean_of(pixels[tap], pixels[8 - tap]); };
      const int detail = pixels[kCentre] - mean_of(mean_of(opposite(0), opposite(1)), mean_of(opposite(2), opposite(3)));
      const int noise = sharpening.coring.threshold(job.in[1].at(0)[i]);
      const int cored = std::clamp(detail - std::clamp(detail, -noise, noise), -kMostDetail, kMostDetail);
      const auto [least, most] = std::minmax({pixels[1], pixels[3], pixels[4], pixels[5], pixels[7]});
      const int overshoot = (most - least) >> kOvershootShift;
      job.out[parity][i] = static_cast<Lane>(
          std::clamp(pixels[kCentre] + times(cored * (1 << kAmountShift), sharpening.amount),
                     std::max(least - overshoot, 0), saturated(most + overshoot)));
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

void sharpen(const Job& job, const Sharpening& given) {
  const Sharpening sharpening = given;
  const Lane* deviations = job.in[1].at(0);
  for (const ptrdiff_t parity : {0, 1}) {
    const Neighbourhood around = luma_around(job.in[0], parity, 1);
    Lane* out = job.out[parity];
    for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
      Words pixels[9];
#pragma GCC unroll 9
      for (size_t tap = 0; tap < 9; tap++)
        pixels[tap] = load(around[tap] + i);
      const Words centre = pixels[kCentre];
      const Words detail = hn::Sub(centre, mean_of(mean_of(mean_of(pixels[0], pixels[8]), mean_of(pixels[1], pixels[7])),
                                                   mean_of(mean_of(pixels[2], pixels[6]), mean_of(pixels[3], pixels[5]))));
      const Words noise = hn::MulHigh(load(deviations + i), all(sharpening.coring.of_deviation));
      const Words cored = within(hn::Sub(detail, within(detail, noise)), all(kMostDetail));
      const Words least = hn::Min(hn::Min(hn::Min(pixels[1], pixels[7]), hn::Min(pixels[3], pixels[5])), centre);
      const Words most = hn::Max(hn::Max(hn::Max(pixels[1], pixels[7]), hn::Max(pixels[3], pixels[5])), centre);
      const Words overshoot = hn::ShiftRight<kOvershootShift>(hn::Sub(most, least));
      const Words sharp = saturated_sum(centre, times(hn::ShiftLeft<kAmountShift>(cored), all(sharpening.amount)));
      store(as_words(hn::Min(hn::Max(as_signed(sharp), as_signed(hn::SaturatedSub(least, overshoot))),
                             as_signed(saturated_sum(most, overshoot)))), out + i);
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

// How much of the detail is added again at a sharpness of 1.
constexpr double kAmount = 1.5;
// In deviations of the noise, before and after denoising.
constexpr double kCoring = 3;
constexpr double kCoringOfDenoised = 1;

scalar::Sharpening sharpening_for(const FrameParams& params) {
  const double denoise = params.enhancement.denoise;
  const double coring = std::lerp(kCoring, kCoringOfDenoised, std::min(denoise, 1.0));
  return {Deviations(coring / std::max(denoise, 1.0)),
          static_cast<int16_t>(kAmount * params.enhancement.sharpness * (32768 >> scalar::kAmountShift))};
}

}  // namespace

void add_sharpen(Builder& builder) {
  if (!builder.holds(sharpens))
    return;
  builder.add({"sharpening", {{latest_luma(builder), {1, 1}}, {builder.latest(Domain::noise, Sampling::cells)}}, {Domain::luma}},
              BAYERPACKED_KERNEL(builder.uses_vectors(), sharpen), sharpening_for);
}

}  // namespace bayerpacked::raw
#endif
