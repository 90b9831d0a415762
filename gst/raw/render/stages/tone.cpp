// SPDX-License-Identifier: LGPL-2.1-or-later
// Applies the colour matrix with the saturation, and then the tone curve. All three channels get
// the gain that the curve gives the brightest, so hues hold. The matrix may take that one up to
// twice white, from where it is scaled back and not clipped.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/tone.cpp"

#include <cmath>

#include "raw/render/builder.h"
#include "raw/render/colour_transform.h"
#include "raw/render/tone_curve.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

// Gains have 16 bits of fraction. Their products are rounded down, and white must stay white.
constexpr float kGainScale = (kWhite + 0.99F) * 65536;

constexpr auto kGrey = static_cast<int>(kMiddleGrey * kWhite);

struct Tone {
  std::array<MatrixRow, 3> rows;
  bool has_excess;
  int doublings;  // the rows are halved this often, to fit Q15
  ToneCurve curve;
};

int32_t gain_at(int peak, const ToneCurve& curve) {
  const auto light = static_cast<float>(peak);
  float lit = light;
  float unlit = std::max(kWhite - light, 0.0F);
  float scale = kGainScale;
  if (curve.has_shelf) {
    scale *= light + curve.shelf_end;
    lit *= light + curve.shelf_end;
    unlit *= light + curve.shelf_start;
  }
  const float rise = lit + curve.rise_of_unlit * unlit;
  const float fall = unlit * (curve.fall_of_lit * lit + curve.fall_of_unlit * unlit);
  return static_cast<int32_t>(scale * rise / (lit * rise + fall));
}

std::array<int, 3> corrected(const std::array<int, 3>& camera, const Tone& tone) {
  const auto [red, green, blue] = camera;
  std::array<int, 3> rgb{};
  for (size_t i = 0; i < 3; i++) {
    const MatrixRow& row = tone.rows[i];
    const int change =
        saturated(saturated(times(red - green, row.of_red) + times(blue - green, row.of_blue)) +
                  times(green, row.excess));
    rgb[i] = std::max(camera[i] + saturated(change * (1 << tone.doublings)), 0);
  }
  return rgb;
}

void map_tones(const Job& job, const Tone& tone) {
  const Row camera = rgb_planes(job);
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++) {
    const std::array<int, 3> rgb = corrected(pixel_at(camera, x), tone);
    const auto [least, peak] = std::minmax({rgb[0], rgb[1], rgb[2]});
    const int64_t gain = gain_at(peak, tone.curve);
    const int64_t pale = std::max(least - kGrey, 0);
    const int64_t fade = std::min<int64_t>(2 * (pale * tone.curve.fading >> 16), UINT16_MAX);
    for (size_t channel = 0; 2 * channel < job.in[0].planes; channel++) {
      const int64_t faded = rgb[channel] + ((peak - rgb[channel]) * fade >> 16);
      job.out[plane_of(channel, x & 1)][x / 2] = static_cast<Lane>(faded * gain >> 16);
    }
  }
}

Tone make_tone(const Matrix& matrix, const ToneCurve& curve) {
  std::array<std::array<double, 3>, 3> changes{};
  double largest = 0;
  for (size_t row = 0; row < 3; row++) {
    changes.at(row) = changes_in(matrix, row);
    for (const double change : changes.at(row))
      largest = std::max(largest, std::abs(change));
  }
  Tone tone{{}, false, 0, curve};
  while (std::ldexp(largest, 15 - tone.doublings) > INT16_MAX)
    tone.doublings++;
  const auto fixed = [&](double value) {
    return static_cast<int16_t>(std::lround(std::ldexp(value, 15 - tone.doublings)));
  };
  for (size_t row = 0; row < 3; row++) {
    const auto [red, blue, excess] = changes.at(row);
    tone.rows.at(row) = {fixed(red), fixed(blue), fixed(excess)};
    tone.has_excess |= tone.rows.at(row).excess != 0;
  }
  return tone;
}

}  // namespace
}  // namespace bayerpacked::raw::scalar
#endif

#include <hwy/foreach_target.h>

#include "raw/render/floats-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

struct Gain {
  [[nodiscard]] HWY_INLINE Words of(Words light) const {
    return hn::Add(hn::Mul(light, whole), hn::MulHigh(light, fraction));
  }

  Words whole;
  Words fraction;
};

template <bool kShelf>
HWY_INLINE Words gain_at(Floats light, const ToneCurve& curve) {
  Floats lit = light;
  Floats unlit = at_least(hn::Zero(kF32), hn::Sub(every(kWhite), light));
  Floats scale = every(kGainScale);
  if constexpr (kShelf) {
    const Floats lift = hn::Add(light, every(curve.shelf_end));
    scale = hn::Mul(scale, lift);
    lit = hn::Mul(lit, lift);
    unlit = hn::Mul(unlit, hn::Add(light, every(curve.shelf_start)));
  }
  const Floats rise = hn::Add(lit, hn::Mul(every(curve.rise_of_unlit), unlit));
  const Floats fall = hn::Mul(unlit, hn::Add(hn::Mul(every(curve.fall_of_lit), lit),
                                             hn::Mul(every(curve.fall_of_unlit), unlit)));
  return truncated(exact_quotient(hn::Mul(scale, rise), hn::Add(hn::Mul(lit, rise), fall)));
}

template <bool kShelf>
HWY_INLINE Gain gain_for(Words peak, const ToneCurve& curve) {
  const Words even = gain_at<kShelf>(low_halves(peak), curve);
  const Words odd = gain_at<kShelf>(high_halves(peak), curve);
#if HWY_ARCH_ARM
  const uint16x8x2_t halves = vtrnq_u16(even.raw, odd.raw);
  return {Words(halves.val[1]), Words(halves.val[0])};
#else
  const Words lowered = hn::BitCast(kU16, hn::ShiftRight<16>(hn::BitCast(kU32, even)));
  const Words raised = hn::BitCast(kU16, hn::ShiftLeft<16>(hn::BitCast(kU32, odd)));
  return {hn::OddEven(odd, lowered), hn::OddEven(raised, even)};
#endif
}

// Up to twice white. With the sign bit turned, a signed sum saturates at black.
HWY_INLINE Words changed(Words own, Words change) {
  return hn::Xor(saturated_sum(hn::Xor(own, all(0x8000)), change), all(0x8000));
}

// The matrix and the curve take turns on a span, since one loop for both would run out of
// registers, and its chain of dependent steps would be too long for the CPU to overlap.
template <bool kIsMild>
void correct(const Job& job, size_t parity, const Tone& tone, const Row& in) {
  const std::array<MatrixRow, 3> rows = tone.rows;
  const int doublings = kIsMild ? 0 : tone.doublings;
  const bool has_excess = !kIsMild && tone.has_excess;
  const std::array from{in[plane_of(0, parity)], in[plane_of(1, parity)], in[plane_of(2, parity)]};
  const std::array to{job.out[plane_of(0, parity)], job.out[plane_of(1, parity)],
                      job.out[plane_of(2, parity)]};
  for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
    const Words camera[]{load(from[0] + i), load(from[1] + i), load(from[2] + i)};
    const Words red = hn::Sub(camera[0], camera[1]);
    const Words blue = hn::Sub(camera[2], camera[1]);
    Words changes[3];
#pragma GCC unroll 3
    for (size_t c = 0; c < 3; c++)
      changes[c] =
          saturated_sum(times(red, all(rows[c].of_red)), times(blue, all(rows[c].of_blue)));
    if (HWY_UNLIKELY(has_excess)) {
#pragma GCC unroll 3
      for (size_t c = 0; c < 3; c++)
        changes[c] = saturated_sum(changes[c], times(camera[1], all(rows[c].excess)));
    }
    for (int turn = 0; turn < doublings; turn++) {
#pragma GCC unroll 3
      for (Words& change : changes)
        change = saturated_sum(change, change);
    }
#pragma GCC unroll 3
    for (size_t c = 0; c < 3; c++)
      store(changed(camera[c], changes[c]), to[c] + i);
  }
}

template <bool kShelf>
void apply_curve(const Job& job, size_t parity, ToneCurve curve) {
  const ptrdiff_t pairs = job.pairs;
  if (job.in[0].planes == 2) {
    const Lane* in = job.in[0].at(0, parity);
    Lane* out = job.out[parity];
    for (ptrdiff_t i = 0; i < pairs; i += kLanes)
      store(gain_for<kShelf>(load(in + i), curve).of(load(in + i)), out + i);
    return;
  }
  const std::array planes{job.out[plane_of(0, parity)], job.out[plane_of(1, parity)],
                          job.out[plane_of(2, parity)]};
  for (ptrdiff_t i = 0; i < pairs; i += kLanes) {
    const Words rgb[]{load(planes[0] + i), load(planes[1] + i), load(planes[2] + i)};
    const Words peak = hn::Max(hn::Max(rgb[0], rgb[1]), rgb[2]);
    const Gain gain = gain_for<kShelf>(peak, curve);
    const Words pale = hn::SaturatedSub(hn::Min(hn::Min(rgb[0], rgb[1]), rgb[2]), all(kGrey));
    const Words half = hn::MulHigh(pale, all(curve.fading));
    const Words fade = hn::SaturatedAdd(half, half);
#pragma GCC unroll 3
    for (size_t c = 0; c < 3; c++)
      store(gain.of(hn::Add(rgb[c], hn::MulHigh(hn::Sub(peak, rgb[c]), fade))), planes[c] + i);
  }
}

void map_tones(const Job& job, const Tone& tone) {
  const Row camera = rgb_planes(job);
  const bool is_mild = tone.doublings == 0 && !tone.has_excess;
  for (size_t parity = 0; parity < 2 && job.in[0].planes > 2; parity++)
    (is_mild ? correct<true> : correct<false>)(job, parity, tone, camera);
  for (size_t parity = 0; parity < 2; parity++)
    (tone.curve.has_shelf ? apply_curve<true> : apply_curve<false>)(job, parity, tone.curve);
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {

void add_tone(Builder& builder) {
  if (!builder.holds(has_tone))
    return;
  builder.add({"tone", {{builder.last()}}, builder.last_shape().output},
              BAYERPACKED_KERNEL(builder.uses_vectors(), map_tones),
              [is_mono = builder.config().is_mono()](const FrameParams& params) {
                return scalar::make_tone(is_mono ? kIdentity : saturated_matrix(params),
                                         make_tone_curve(params));
              });
}

}  // namespace bayerpacked::raw
#endif
