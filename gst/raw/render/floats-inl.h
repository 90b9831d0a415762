// SPDX-License-Identifier: LGPL-2.1-or-later
// Floating point whose results are those of the scalar kernels on every target, bit for bit.
// Highway includes this once for each target.
#if defined(BAYERPACKED_FLOATS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BAYERPACKED_FLOATS_INL_H
#undef BAYERPACKED_FLOATS_INL_H
#else
#define BAYERPACKED_FLOATS_INL_H
#endif

#include "raw/render/lanes-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

HWY_INLINE Floats every(float value) { return hn::Set(kF32, value); }

// `least` is not negative, so the bits compare as integers, for which x86 has more units.
HWY_INLINE Floats at_least(Floats least, Floats values) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSE4
  return hn::BitCast(kF32, hn::Max(hn::BitCast(kI32, least), hn::BitCast(kI32, values)));
#else
  return hn::Max(least, values);
#endif
}

// On 32-bit ARM Highway's quotient is an estimate.
HWY_INLINE Floats exact_quotient(Floats above, Floats below) {
#if HWY_ARCH_ARM_V7
  float32x4_t lanes = above.raw;
#pragma GCC unroll 4
  for (int i = 0; i < 4; i++)
    lanes[i] /= below.raw[i];
  return Floats(lanes);
#else
  return hn::Div(above, below);
#endif
}

// To 32-bit integers, which must hold them: Highway's guard against larger ones is left out.
HWY_INLINE Words truncated(Floats values) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Words{_mm512_cvttps_epi32(values.raw)};
#elif HWY_TARGET == HWY_AVX2
  return Words{_mm256_cvttps_epi32(values.raw)};
#else
  return hn::BitCast(kU16, hn::ConvertTo(kI32, values));
#endif
}

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
