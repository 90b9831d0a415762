// SPDX-License-Identifier: LGPL-2.1-or-later
// The vector twin of Curve. Highway includes this once for each target.
#if defined(BAYERPACKED_CURVE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BAYERPACKED_CURVE_INL_H
#undef BAYERPACKED_CURVE_INL_H
#else
#define BAYERPACKED_CURVE_INL_H
#endif

#include "raw/render/curve.h"
#include "raw/render/lanes-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3_DL

// Looks words up directly, which takes a third fewer instructions than bytes do.
class LoadedCurve {
 public:
  HWY_INLINE explicit LoadedCurve(const Curve& curve)
      : slopes_{hn::LoadU(kI16, &curve.word_slopes[0]), hn::LoadU(kI16, &curve.word_slopes[32])},
        offsets_{hn::LoadU(kI16, &curve.word_offsets[0]),
                 hn::LoadU(kI16, &curve.word_offsets[32])} {}

  [[nodiscard]] HWY_INLINE Both codes(Both light) const {
    return {code(light.even), code(light.odd)};
  }

 private:
  [[nodiscard]] HWY_INLINE Words code(Words light) const {
    // The multiplication shifts down by 11 and rounds.
    static_assert(Curve::kBrightShift == 8);
    const Words index =
        hn::Min(hn::ShiftRight<7>(light), hn::Add(times(light, all(16)), all(Curve::kBrightIndex)));
    return hn::Add(times(light, entry(slopes_, index)), entry(offsets_, index));
  }

  static HWY_INLINE Words entry(const Signed* table, Words index) {
    return Words{_mm512_permutex2var_epi16(table[0].raw, index.raw, table[1].raw)};
  }

  Signed slopes_[2];
  Signed offsets_[2];
};

#else

// In each block, the low bytes of `first` and then those of `second`. The high ones must be 0.
HWY_INLINE Bytes packed(Words first, Words second) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return Bytes{_mm512_packus_epi16(first.raw, second.raw)};
#elif HWY_TARGET == HWY_AVX2
  return Bytes{_mm256_packus_epi16(first.raw, second.raw)};
#else
  static_assert(kBytes == kBlockBytes);
  return hn::ConcatEven(kU8, hn::BitCast(kU8, second), hn::BitCast(kU8, first));
#endif
}

// Finds the segments of two vectors at once, as bytes.
class LoadedCurve {
 public:
  HWY_INLINE explicit LoadedCurve(const Curve& curve)
      : dark_{dark_table(curve, 0), dark_table(curve, 1)},
        bright_(in_every_block(curve.bright_segments)),
        slopes_{in_every_block(curve.slopes[0]), in_every_block(curve.slopes[1])},
        offsets_{in_every_block(curve.offsets[0]), in_every_block(curve.offsets[1])} {}

  [[nodiscard]] HWY_INLINE Both codes(Both light) const {
    const Bytes tops = packed(hn::ShiftRight<7>(light.even), hn::ShiftRight<7>(light.odd));
    const Bytes segments = hn::Add(
        dark_segments(tops),
        hn::TableLookupBytes(
            bright_, hn::ShiftRight<4>(hn::SaturatedAdd(tops, hn::Set(kU8, Curve::kBrightShift)))));
    const Both slope = entries(slopes_, segments);
    const Both offset = entries(offsets_, segments);
    return {hn::Add(times(light.even, slope.even), offset.even),
            hn::Add(times(light.odd, slope.odd), offset.odd)};
  }

 private:
  static HWY_INLINE Bytes in_every_block(const Curve::Table& table) {
    return hn::LoadDup128(kU8, table.data());
  }

#if HWY_ARCH_X86
  // x86 takes an index modulo 16, and gives 0 for one from 128 up. That saves an instruction, if
  // the first table takes away what the second gives for the same index.
  static HWY_INLINE Bytes dark_table(const Curve& curve, size_t which) {
    const Bytes second =
        hn::Add(in_every_block(curve.dark_segments[1]), hn::Set(kU8, curve.dark_segments[0][15]));
    return which == 0 ? hn::Sub(in_every_block(curve.dark_segments[0]), second) : second;
  }

  [[nodiscard]] HWY_INLINE Bytes dark_segments(Bytes tops) const {
    return hn::Add(
        hn::TableLookupBytesOr0(dark_[0], hn::SaturatedAdd(tops, hn::Set(kU8, 128 - 16))),
        hn::TableLookupBytes(dark_[1], hn::Min(tops, hn::Set(kU8, 31))));
  }
#else
  static HWY_INLINE Bytes dark_table(const Curve& curve, size_t which) {
    return in_every_block(curve.dark_segments[which]);
  }

  [[nodiscard]] HWY_INLINE Bytes dark_segments(Bytes tops) const {
    const Bytes last = hn::Set(kU8, 15);
    return hn::Add(
        hn::TableLookupBytes(dark_[0], hn::Min(tops, last)),
        hn::TableLookupBytes(dark_[1], hn::Min(hn::SaturatedSub(tops, hn::Set(kU8, 16)), last)));
  }
#endif

  static HWY_INLINE Both entries(const Bytes* tables, Bytes segments) {
    const Bytes low = hn::TableLookupBytes(tables[0], segments);
    const Bytes high = hn::TableLookupBytes(tables[1], segments);
    return {hn::BitCast(kU16, hn::InterleaveLower(kU8, low, high)),
            hn::BitCast(kU16, hn::InterleaveUpper(kU8, low, high))};
  }

  Bytes dark_[2];
  Bytes bright_;
  Bytes slopes_[2];
  Bytes offsets_[2];
};

#endif

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
