// SPDX-License-Identifier: LGPL-2.1-or-later
// The twins of scalar_colour.cpp.
#include "raw/picture/colour_kernels.h"
#include "raw/simd/config.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/picture/vector_colour.cpp"
#include <hwy/foreach_target.h>

#include "raw/develop/srgb-inl.h"
#include "raw/picture/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

#if BAYERPACKED_VECTOR_TARGET
// One colour of a vector's even and odd pixels. The two go through each step together, so that
// one's multiplications fill the time that the other waits.
struct Both {
  Words even;
  Words odd;
};

HWY_INLINE Both times(Both first, Both second) {
  return {times(first.even, second.even), times(first.odd, second.odd)};
}
HWY_INLINE Both plus(Both first, Both second) {
  return {hn::Add(first.even, second.even), hn::Add(first.odd, second.odd)};
}
HWY_INLINE Both twice(Words words) { return {words, words}; }
HWY_INLINE Both square(Both both) { return times(both, both); }
HWY_INLINE Both plus_times(Both sum, Both values, Words weight) {
  return plus(sum, times(values, twice(weight)));
}

template <size_t kTerms>
struct LoadedSum {
  HWY_INLINE explicit LoadedSum(const Sum<kTerms>& sum) : start(all(sum.start)) {
    for (size_t i = 0; i < kTerms; i++)
      weights[i] = all(sum.weights[i]);
  }

  Words start;
  Words weights[kTerms];
};

class LoadedRow {
 public:
  HWY_INLINE LoadedRow(const Shading& shading, size_t channel)
      : sum_({shading.rows[channel].bias, shading.rows[channel].weights}),
        white_(all(shading.rows[channel].white)),
        range_(all(shading.range)),
        widening_(all(shading.widening)) {}

  [[nodiscard]] HWY_INLINE Both darkness(Both own, Both next, Both last) const {
    Both sum = plus_times(plus(own, twice(sum_.start)), own, sum_.weights[0]);
    sum = plus_times(plus_times(sum, next, sum_.weights[1]), last, sum_.weights[2]);
    return {widened(sum.even), widened(sum.odd)};
  }

 private:
  [[nodiscard]] HWY_INLINE Words widened(Words sum) const {
    return hn::Mul(hn::Min(hn::SaturatedSub(white_, sum), range_), widening_);
  }

  LoadedSum<3> sum_;
  Words white_;
  Words range_;
  Words widening_;
};

template <bool kSrgb>
HWY_INLINE Both curved(Both darkness, const LoadedSum<kCurvePowers.size()>& curve) {
  Both sum = plus_times(twice(curve.start), darkness, curve.weights[0]);
  if constexpr (!kSrgb)
    return plus_times(sum, darkness, curve.weights[1]);
  static_assert(kCurvePowers == std::array{1, 2, 8, 32, 128});
  Both power = square(darkness);
  sum = plus_times(sum, power, curve.weights[1]);
  power = square(square(power));
  sum = plus_times(sum, power, curve.weights[2]);
  power = square(square(power));
  sum = plus_times(sum, power, curve.weights[3]);
  return plus_times(sum, square(square(power)), curve.weights[4]);
}

// Each pair's two bytes, which lie `kBits` up in their lanes.
template <int kBits>
HWY_INLINE Bytes side_by_side(Both both) {
  const Words odd = kBits == 8 ? both.odd : hn::Add(both.odd, both.odd);
  return hn::BitCast(kU8, hn::Or(hn::ShiftRight<kBits>(both.even), hn::And(odd, all(0xff00))));
}

template <Painting kPainting>
HWY_INLINE void put_rgb(Both red, Both green, Both blue, uint8_t* pixels) {
  const Bytes opaque = hn::Set(kU8, 255);
  if constexpr (kPainting == Painting::rgb24)
    hn::StoreInterleaved3(side_by_side<8>(red), side_by_side<8>(green), side_by_side<8>(blue), kU8,
                          pixels);
  else if constexpr (kPainting == Painting::argb32)
    hn::StoreInterleaved4(opaque, side_by_side<8>(red), side_by_side<8>(green),
                          side_by_side<8>(blue), kU8, pixels);
  else
    hn::StoreInterleaved4(side_by_side<8>(red), side_by_side<8>(green), side_by_side<8>(blue),
                          opaque, kU8, pixels);
}

class YuvWriter {
 public:
  HWY_INLINE YuvWriter(const Shading& shading, const Canvas& canvas)
      : luma_(shading.luma),
        blue_chroma_(shading.blue_chroma),
        red_chroma_(shading.red_chroma),
        canvas_(canvas) {}

  template <Painting kPainting>
  HWY_INLINE void put(Both red, Both green, Both blue, ptrdiff_t i) const {
    Both luma = plus_times(twice(luma_.start), red, luma_.weights[0]);
    luma = plus_times(plus_times(luma, green, luma_.weights[1]), blue, luma_.weights[2]);
    hn::StoreU(side_by_side<7>(luma), kU8, canvas_.pixels + 2 * i);
    const Words reds = mean_of(red.even, red.odd);
    const Words greens = mean_of(green.even, green.odd);
    const Words blues = mean_of(blue.even, blue.odd);
    if constexpr (kPainting == Painting::luma) {
      store(reds, canvas_.means[0] + i);
      store(greens, canvas_.means[1] + i);
      store(blues, canvas_.means[2] + i);
    } else {
      put_chroma<kPainting>(mean_of(reds, load(canvas_.means[0] + i)),
                            mean_of(greens, load(canvas_.means[1] + i)),
                            mean_of(blues, load(canvas_.means[2] + i)), i);
    }
  }

 private:
  // Full-range chroma reaches 255.5, hence the saturation.
  static HWY_INLINE Words chroma(Words red, Words green, Words blue, const LoadedSum<3>& sum) {
    const Words about_zero =
        hn::Add(hn::Add(times(red, sum.weights[0]), times(green, sum.weights[1])),
                times(blue, sum.weights[2]));
    return as_words(hn::SaturatedAdd(as_signed(about_zero), as_signed(sum.start)));
  }

  template <Painting kPainting>
  HWY_INLINE void put_chroma(Words red, Words green, Words blue, ptrdiff_t i) const {
    const Both both{chroma(red, green, blue, blue_chroma_), chroma(red, green, blue, red_chroma_)};
    if constexpr (kPainting == Painting::luma_and_nv12) {
      hn::StoreU(side_by_side<7>(both), kU8, canvas_.blue_chroma + 2 * i);
    } else {
      constexpr hn::Rebind<uint8_t, hn::ScalableTag<int16_t>> kNarrow;
      hn::StoreU(hn::DemoteTo(kNarrow, as_signed(hn::ShiftRight<7>(both.even))), kNarrow,
                 canvas_.blue_chroma + i);
      hn::StoreU(hn::DemoteTo(kNarrow, as_signed(hn::ShiftRight<7>(both.odd))), kNarrow,
                 canvas_.red_chroma + i);
    }
  }

  LoadedSum<3> luma_;
  LoadedSum<3> blue_chroma_;
  LoadedSum<3> red_chroma_;
  Canvas canvas_;
};

HWY_INLINE Both both_at(const Rgb& rgb, size_t channel, ptrdiff_t i) {
  return {load(rgb[0][channel] + i), load(rgb[1][channel] + i)};
}

struct Painters {
  template <Painting kPainting, bool kSrgb, bool kMono>
  static void paint(const Rgb& source, ptrdiff_t pairs, const Shading& shading,
                    const Canvas& canvas) {
    const Rgb rgb = source;
    const LoadedRow rows[]{{shading, 0}, {shading, 1}, {shading, 2}};
    const LoadedSum curve(shading.curve);
    const YuvWriter yuv(shading, canvas);
    uint8_t* const pixels = canvas.pixels;
    for (ptrdiff_t i = 0; i < pairs; i += kLanes) {
      Both red = both_at(rgb, 0, i);
      Both green = both_at(rgb, 1, i);
      Both blue = both_at(rgb, 2, i);
      if constexpr (kMono) {
        red = green = blue = curved<kSrgb>(
            {hn::Sub(all(kWhite), green.even), hn::Sub(all(kWhite), green.odd)}, curve);
      } else {
        const Both dark[]{rows[0].darkness(red, green, blue), rows[1].darkness(green, blue, red),
                          rows[2].darkness(blue, red, green)};
        red = curved<kSrgb>(dark[0], curve);
        green = curved<kSrgb>(dark[1], curve);
        blue = curved<kSrgb>(dark[2], curve);
      }
      if constexpr (kPainting >= Painting::luma)
        yuv.put<kPainting>(red, green, blue, i);
      else
        put_rgb<kPainting>(red, green, blue, pixels + (kPainting == Painting::rgb24 ? 6 : 8) * i);
    }
  }
};

// Of the lanes in the low or the high halves of 32 bits.
template <bool kHigh>
HWY_INLINE Floats weighted(const std::array<const Lane*, 3>& rgb, ptrdiff_t i,
                           const float* weights) {
  Floats sum = hn::Zero(kF32);
  for (size_t channel = 0; channel < 3; channel++) {
    const Words words = load(rgb[channel] + i);
    sum = hn::MulAdd(kHigh ? high_halves(words) : low_halves(words),
                     hn::Set(kF32, weights[channel]), sum);
  }
  return sum;
}

HWY_INLINE Words joined_halves(Floats low, Floats high) {
  return hn::BitCast(kU16, hn::Or(hn::NearestInt(low), hn::ShiftLeft<16>(hn::NearestInt(high))));
}

HWY_INLINE Floats finely_curved(Floats sum, const FineShading& shading) {
  const Floats linear = hn::Min(hn::Max(sum, hn::Zero(kF32)), hn::Set(kF32, 1));
  return hn::Mul(shading.srgb ? srgb_of(linear) : linear, hn::Set(kF32, shading.white));
}

void shade_finely(const Rgb& rgb, ptrdiff_t pairs, const FineShading& given, RgbRoom& out) {
  const FineShading shading = given;
  for (size_t parity = 0; parity < 2; parity++) {
    for (size_t channel = 0; channel < 3; channel++) {
      const float* weights = &shading.matrix[3 * channel];
      for (ptrdiff_t i = 0; i < pairs; i += kLanes) {
        store(joined_halves(finely_curved(weighted<false>(rgb[parity], i, weights), shading),
                            finely_curved(weighted<true>(rgb[parity], i, weights), shading)),
              &out[parity][channel][i]);
      }
    }
  }
}

// Output may lie at an odd address, so these interleave aside and copy.
void paint_rgba64(const Rgb& rgb, ptrdiff_t pairs, uint8_t* pixels) {
  for (ptrdiff_t i = 0; i < pairs; i += kLanes) {
    Lane in_order[3][2 * kLanes];
    for (size_t channel = 0; channel < 3; channel++)
      hn::StoreInterleaved2(load(rgb[0][channel] + i), load(rgb[1][channel] + i), kU16,
                            in_order[channel]);
    Lane words[8 * kLanes];
    for (const ptrdiff_t half : {ptrdiff_t{0}, kLanes}) {
      hn::StoreInterleaved4(load(in_order[0] + half), load(in_order[1] + half),
                            load(in_order[2] + half), all(UINT16_MAX), kU16, words + 4 * half);
    }
    hwy::CopyBytes<sizeof(words)>(words, pixels + 16 * i);
  }
}

HWY_INLINE Words grey_at(const std::array<const Lane*, 3>& rgb, ptrdiff_t i, const float* weights) {
  return joined_halves(weighted<false>(rgb, i, weights), weighted<true>(rgb, i, weights));
}

void paint_grey16(const Rgb& rgb, ptrdiff_t pairs, const std::array<float, 3>& weights,
                  uint8_t* pixels) {
  for (ptrdiff_t i = 0; i < pairs; i += kLanes) {
    Lane words[2 * kLanes];
    hn::StoreInterleaved2(grey_at(rgb[0], i, weights.data()), grey_at(rgb[1], i, weights.data()),
                          kU16, words);
    hwy::CopyBytes<sizeof(words)>(words, pixels + 4 * i);
  }
}

ColourKernels colour_kernels() {
  return {painter_from<Painters>, shade_finely, paint_rgba64, paint_grey16};
}
#else
ColourKernels colour_kernels() { return {}; }
#endif

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bayerpacked::raw {
namespace simd {
HWY_EXPORT(colour_kernels);
}

ColourKernels vector_colour_kernels() {
  using namespace simd;
  return HWY_DYNAMIC_DISPATCH(colour_kernels)();
}

}  // namespace bayerpacked::raw
#endif
