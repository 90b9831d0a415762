// SPDX-License-Identifier: LGPL-2.1-or-later
// The vector twin of ColourTransform. Highway includes this once for each target.
#if defined(BAYERPACKED_COLOUR_TRANSFORM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BAYERPACKED_COLOUR_TRANSFORM_INL_H
#undef BAYERPACKED_COLOUR_TRANSFORM_INL_H
#else
#define BAYERPACKED_COLOUR_TRANSFORM_INL_H
#endif

#include "raw/render/colour_transform.h"
#include "raw/render/curve-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

struct RgbPairs {
  Both red;
  Both green;
  Both blue;
};

class LoadedMatrix {
 public:
  HWY_INLINE explicit LoadedMatrix(const ColourTransform& transform)
      : rows_(transform.rows.data()),
        is_identity_(transform.is_identity),
        has_excess_(transform.has_excess),
        is_halved_(transform.is_halved) {
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
      of_red_[i] = all(transform.rows[i].of_red);
      of_blue_[i] = all(transform.rows[i].of_blue);
    }
  }

  [[nodiscard]] HWY_INLINE RgbPairs corrected(const RgbPairs& camera) const {
    if (is_identity_)
      return camera;
    if (HWY_UNLIKELY(has_excess_))
      return is_halved_ ? corrected<true, true>(camera) : corrected<true, false>(camera);
    return is_halved_ ? corrected<false, true>(camera) : corrected<false, false>(camera);
  }

 private:
  template <bool kExcess, bool kHalved>
  [[nodiscard]] HWY_INLINE RgbPairs corrected(const RgbPairs& camera) const {
    auto [red, green, blue] = camera;
    correct<kExcess, kHalved>(red.even, green.even, blue.even);
    correct<kExcess, kHalved>(red.odd, green.odd, blue.odd);
    return {red, green, blue};
  }

  template <bool kExcess, bool kHalved>
  HWY_INLINE void correct(Words& red, Words& green, Words& blue) const {
    const Words terms[]{hn::Sub(red, green), hn::Sub(blue, green), green};
    red = changed<kExcess, kHalved>(red, terms, 0);
    green = changed<kExcess, kHalved>(green, terms, 1);
    blue = changed<kExcess, kHalved>(blue, terms, 2);
  }

  template <bool kExcess, bool kHalved>
  [[nodiscard]] HWY_INLINE Words changed(Words own, const Words* terms, size_t row) const {
    Words change = saturated_sum(times(terms[0], of_red_[row]), times(terms[1], of_blue_[row]));
    if constexpr (kExcess)
      change = saturated_sum(change, times(terms[2], all(rows_[row].excess)));
    if constexpr (kHalved)
      change = saturated_sum(change, change);
    return as_words(hn::Max(as_signed(saturated_sum(own, change)), hn::Zero(kI16)));
  }

  Words of_red_[3];
  Words of_blue_[3];
  const MatrixRow* rows_;  // for the excess, which is too rare to be given registers
  bool is_identity_;
  bool has_excess_;
  bool is_halved_;
};

class LoadedTransform {
 public:
  HWY_INLINE explicit LoadedTransform(const ColourTransform& transform)
      : matrix_(transform), curve_(transform.curve) {}

  // Mono has no matrix, and one channel serves for all.
  template <bool kMono>
  [[nodiscard]] HWY_INLINE RgbPairs encode(const Row& camera, ptrdiff_t i) const {
    const Both green = load_both(camera, 1, i);
    if constexpr (kMono) {
      const Both grey = curve_.codes(green);
      return {grey, grey, grey};
    }
    return curved(corrected({load_both(camera, 0, i), green, load_both(camera, 2, i)}));
  }

  [[nodiscard]] HWY_INLINE RgbPairs corrected(const RgbPairs& camera) const {
    return matrix_.corrected(camera);
  }
  [[nodiscard]] HWY_INLINE RgbPairs curved(const RgbPairs& light) const {
    return {curve_.codes(light.red), curve_.codes(light.green), curve_.codes(light.blue)};
  }

 private:
  LoadedMatrix matrix_;
  LoadedCurve curve_;
};

// In floating point, the sum of one parity's weighted channels, for the lanes in the low or the
// high halves of 32 bits.
template <bool kHigh>
HWY_INLINE Floats weighted(const Row& rgb, size_t parity, ptrdiff_t i, const float* weights) {
  Floats sum = hn::Zero(kF32);
  for (size_t channel = 0; channel < 3; channel++) {
    const Words words = load(rgb[plane_of(channel, parity)] + i);
    sum = hn::MulAdd(kHigh ? high_halves(words) : low_halves(words),
                     hn::Set(kF32, weights[channel]), sum);
  }
  return sum;
}

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
