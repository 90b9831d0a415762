// SPDX-License-Identifier: LGPL-2.1-or-later
// Loads, stores and Q15 arithmetic on lanes. Highway includes this once for each target.
#if defined(BAYERPACKED_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BAYERPACKED_LANES_INL_H
#undef BAYERPACKED_LANES_INL_H
#else
#define BAYERPACKED_LANES_INL_H
#endif

#include "raw/render/row.h"
#include "raw/simd/common-inl.h"

#ifndef BAYERPACKED_KERNEL
// The CPU's kernel of this name, or with `vectors` false the one in raw::scalar.
#define BAYERPACKED_KERNEL(vectors, name)                              \
  [](bool uses_vectors) {                                              \
    using namespace simd;                                              \
    BAYERPACKED_EXPORT(name);                                          \
    return uses_vectors ? &BAYERPACKED_DISPATCH(name) : &scalar::name; \
  }(vectors)
#endif

// A stage's file has its scalar kernels here. They specify the vector kernels of the same names,
// and stand in for them on targets that have none.
namespace bayerpacked::raw::scalar {}

namespace bayerpacked::raw::simd {
using namespace scalar;
}

#if !BAYERPACKED_VECTOR_TARGET
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
using namespace scalar;
}
#else
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

constexpr hn::ScalableTag<int16_t> kI16;
constexpr auto kLanes = static_cast<ptrdiff_t>(kWords);
static_assert(kLanes <= kMaxLanes);

using Signed = hn::Vec<hn::ScalableTag<int16_t> >;

HWY_INLINE Words load(const Lane* lanes) { return hn::LoadU(kU16, lanes); }
HWY_INLINE void store(Words words, Lane* lanes) { hn::StoreU(words, kU16, lanes); }
HWY_INLINE Words all(int value) { return hn::Set(kU16, static_cast<uint16_t>(value)); }
HWY_INLINE Signed as_signed(Words words) { return hn::BitCast(kI16, words); }
HWY_INLINE Words as_words(Signed values) { return hn::BitCast(kU16, values); }
HWY_INLINE Words mean_of(Words first, Words second) { return hn::AverageRound(first, second); }

HWY_INLINE Words saturated_sum(Words first, Words second) {
  return as_words(hn::SaturatedAdd(as_signed(first), as_signed(second)));
}

// These three take signed numbers.
HWY_INLINE Words size_of(Words values) { return as_words(hn::Abs(as_signed(values))); }

HWY_INLINE Words not_negative(Words values) {
  return as_words(hn::Max(as_signed(values), hn::Zero(kI16)));
}

HWY_INLINE Words within(Words values, Words limit) {
  return as_words(hn::Max(hn::Min(as_signed(values), as_signed(limit)), hn::Neg(as_signed(limit))));
}

// One channel of a vector's even and odd pixels.
struct Both {
  Words even;
  Words odd;
};

HWY_INLINE Both load_both(const Row& row, size_t channel, ptrdiff_t i) {
  return {load(row[plane_of(channel, 0)] + i), load(row[plane_of(channel, 1)] + i)};
}

// From two vectors of pixels in order.
HWY_INLINE Both split(Words first, Words second) {
  return {hn::ConcatEven(kU16, second, first), hn::ConcatOdd(kU16, second, first)};
}

// Of signed Q15 numbers, rounded.
HWY_INLINE Words times(Words first, Words second) {
  return as_words(hn::MulFixedPoint15(as_signed(first), as_signed(second)));
}

HWY_INLINE Floats low_halves(Words words) {
  return hn::ConvertTo(kF32, hn::And(hn::BitCast(kI32, words), hn::Set(kI32, 0xffff)));
}

HWY_INLINE Floats high_halves(Words words) {
  return hn::ConvertTo(kF32, hn::BitCast(kI32, hn::ShiftRight<16>(hn::BitCast(kU32, words))));
}

// On 32-bit ARM Highway's root is an estimate, and its last bit can change the direction that
// demosaicing chooses.
HWY_INLINE Floats exact_root(Floats values) {
#if HWY_ARCH_ARM_V7
  float32x4_t lanes = values.raw;
#pragma GCC unroll 4
  for (int i = 0; i < 4; i++)
    lanes[i] = __builtin_sqrtf(lanes[i]);
  return Floats(lanes);
#else
  return hn::Sqrt(values);
#endif
}

// The reverse of low_halves() and high_halves(), rounded.
HWY_INLINE Words joined_halves(Floats low, Floats high) {
  return hn::BitCast(kU16, hn::Or(hn::NearestInt(low), hn::ShiftLeft<16>(hn::NearestInt(high))));
}

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
