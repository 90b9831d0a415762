// SPDX-License-Identifier: LGPL-2.1-or-later
// The vector twins of FixedLevels and FloatLevels. Highway includes this once for each target.
#if defined(BAYERPACKED_LEVELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BAYERPACKED_LEVELS_INL_H
#undef BAYERPACKED_LEVELS_INL_H
#else
#define BAYERPACKED_LEVELS_INL_H
#endif

#include <bit>

#include "raw/render/lanes-inl.h"
#include "raw/render/levels.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

HWY_INLINE Words alternately(uint32_t even, uint32_t odd) {
  return hn::BitCast(kU16, hn::Set(kU32, even | odd << 16));
}

// With one gain for the even lanes and one for the odd.
class LoadedGain {
 public:
  HWY_INLINE LoadedGain(const FixedLevels::Gain& even, const FixedLevels::Gain& odd,
                        unsigned ceiling)
      : limit_(alternately(even.limit, odd.limit)),
        factor_(kIsArm ? alternately(std::countr_zero(even.factor), std::countr_zero(odd.factor))
                       : alternately(even.factor, odd.factor)),
        fraction_(alternately(even.fraction, odd.fraction)),
        ceiling_(alternately(highest(even, ceiling), highest(odd, ceiling))) {}

  [[nodiscard]] HWY_INLINE Words of(Words samples) const {
#if HWY_ARCH_ARM
    const Words scaled(vqshlq_u16(samples.raw, as_signed(factor_).raw));
#else
    const Words scaled = hn::Mul(hn::Min(samples, limit_), factor_);
#endif
    return hn::Min(hn::MulHigh(scaled, fraction_), ceiling_);
  }

 private:
  // NEON saturates where the others apply the limit, so its ceiling must not let more through.
  static HWY_INLINE uint32_t highest(const FixedLevels::Gain& gain, unsigned ceiling) {
    return std::min(ceiling, unsigned{gain.limit} * gain.factor * gain.fraction >> 16);
  }

  Words limit_;
  Words factor_;
  Words fraction_;
  Words ceiling_;
};

class LoadedRoots {
 public:
  HWY_INLINE explicit LoadedRoots(const FloatLevels& row)
      : black_(alternately(row.black[0], row.black[1])),
        even_gain_(hn::Set(kF32, row.gains[0] * kSquaredRoot)),
        odd_gain_(hn::Set(kF32, row.gains[1] * kSquaredRoot)),
        ceiling_(hn::Set(kF32, row.ceiling * kSquaredRoot)) {}

  // Of a vector of pairs.
  [[nodiscard]] HWY_INLINE Both of(const Lane* samples) const {
    const Words first = hn::SaturatedSub(load(samples), black_);
    const Words second = hn::SaturatedSub(load(samples + kLanes), black_);
    return {hn::ConcatEven(kU16, root_of(low_halves(second), even_gain_),
                           root_of(low_halves(first), even_gain_)),
            hn::ConcatEven(kU16, root_of(high_halves(second), odd_gain_),
                           root_of(high_halves(first), odd_gain_))};
  }

 private:
  // In the low word of each lane. Floats from 2^23 up are whole numbers, so the addition rounds,
  // and without the test for overflow that NearestInt() makes on x86.
  [[nodiscard]] HWY_INLINE Words root_of(Floats samples, Floats gain) const {
    const Floats root = exact_root(hn::Min(hn::Mul(samples, gain), ceiling_));
    return hn::BitCast(kU16, hn::Add(root, hn::Set(kF32, 1 << 23)));
  }

  Words black_;
  Floats even_gain_;
  Floats odd_gain_;
  Floats ceiling_;
};

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
