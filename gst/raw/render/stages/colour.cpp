// SPDX-License-Identifier: LGPL-2.1-or-later
// From linear camera RGB to the encoded picture: the colour matrix, then the transfer curve. 16-bit
// output, and a matrix too strong for 16-bit arithmetic, take a slower path in floating point.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/colour.cpp"

#include "raw/render/stages/colour.h"

#include "raw/render/colour_transform.h"
#include "raw/render/srgb.h"
#include "raw/render/tone_curve.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

// A code shifted up this far falls short of kWhite by kCodeStretch / 32768 of itself.
constexpr int kCodeShift = 4;
constexpr int kCodeStretch = 126;

void transform(const Job& job, const ColourTransform& colour) {
  const Row camera = rgb_planes(job);
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++) {
    const std::array<int, 3> codes = colour.encode(pixel_at(camera, x));
    for (size_t channel = 0; 2 * channel < job.in[0].planes; channel++) {
      const int shifted = codes[channel] << kCodeShift;
      job.out[plane_of(channel, x & 1)][x / 2] =
          static_cast<Lane>(shifted + times(shifted, kCodeStretch));
    }
  }
}

struct FloatTransform {
  std::array<float, 9> matrix;  // gives 1 for white
  bool blue_first;              // in the matrix
  bool srgb;
  float white;
};

size_t output_channel(const Job& job, const FloatTransform& colour, size_t row) {
  return colour.blue_first && job.in[0].planes > 2 ? 2 - row : row;
}

void transform_floats(const Job& job, const FloatTransform& colour) {
  const Row camera = rgb_planes(job, colour.blue_first);
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++) {
    for (size_t row = 0; 2 * row < job.in[0].planes; row++) {
      const float linear =
          std::clamp(weighted(pixel_at(camera, x), &colour.matrix[3 * row]), 0.0F, 1.0F);
      job.out[plane_of(output_channel(job, colour, row), x & 1)][x / 2] =
          static_cast<Lane>(std::lrint((colour.srgb ? srgb_of(linear) : linear) * colour.white));
    }
  }
}

}  // namespace
}  // namespace bayerpacked::raw::scalar
#endif

#include <hwy/foreach_target.h>

#include "raw/render/colour_transform-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

HWY_INLINE void store_codes(Both codes, const WritableRow& out, size_t channel, ptrdiff_t i) {
  const Words even = hn::ShiftLeft<kCodeShift>(codes.even);
  const Words odd = hn::ShiftLeft<kCodeShift>(codes.odd);
  store(hn::Add(even, times(even, all(kCodeStretch))), out[plane_of(channel, 0)] + i);
  store(hn::Add(odd, times(odd, all(kCodeStretch))), out[plane_of(channel, 1)] + i);
}

void transform(const Job& job, const ColourTransform& colour) {
  const Row camera = rgb_planes(job);
  const WritableRow out = job.out;
  const LoadedTransform loaded(colour);
  const ptrdiff_t pairs = job.pairs;
  if (job.in[0].planes == 2) {
    for (ptrdiff_t i = 0; i < pairs; i += kLanes)
      store_codes(loaded.encode<true>(camera, i).green, out, 0, i);
    return;
  }
  for (ptrdiff_t i = 0; i < pairs; i += kLanes) {
    const RgbPairs codes = loaded.encode<false>(camera, i);
    store_codes(codes.red, out, 0, i);
    store_codes(codes.green, out, 1, i);
    store_codes(codes.blue, out, 2, i);
  }
}

// Horner's rule, unrolled at any level of optimisation.
template <size_t kPower = 0>
HWY_INLINE Floats srgb_polynomial(Floats root) {
  const Floats term = hn::Set(kF32, kSrgbPolynomial[kPower]);
  if constexpr (kPower + 1 == kSrgbPolynomial.size())
    return term;
  else
    return hn::MulAdd(srgb_polynomial<kPower + 1>(root), root, term);
}

HWY_INLINE Floats srgb_of(Floats linear) {
  return hn::IfThenElse(hn::Lt(linear, hn::Set(kF32, kSrgbToeEnd)),
                        hn::Mul(linear, hn::Set(kF32, kSrgbToeSlope)),
                        srgb_polynomial(hn::Sqrt(linear)));
}

HWY_INLINE Floats encoded(Floats sum, const FloatTransform& colour) {
  const Floats linear = hn::Min(hn::Max(sum, hn::Zero(kF32)), hn::Set(kF32, 1));
  return hn::Mul(colour.srgb ? srgb_of(linear) : linear, hn::Set(kF32, colour.white));
}

void transform_floats(const Job& job, const FloatTransform& given) {
  const FloatTransform colour = given;
  const Row camera = rgb_planes(job, colour.blue_first);
  for (size_t plane = 0; plane < job.in[0].planes; plane++) {
    const size_t parity = plane % 2;
    const float* weights = &colour.matrix[plane / 2 * 3];
    Lane* out = job.out[plane_of(output_channel(job, colour, plane / 2), parity)];
    for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
      store(joined_halves(encoded(weighted<false>(camera, parity, i, weights), colour),
                          encoded(weighted<true>(camera, parity, i, weights), colour)),
            out + i);
    }
  }
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {

void add_float_colour(Builder& builder, Domain output) {
  const RowFormat input = builder.last_shape().output;
  const bool only_scales = input.domain == Domain::encoded;
  const auto prepare = [=, config = builder.config()](const FrameParams& params) {
    scalar::FloatTransform colour{
        {},
        config.format.blue_first,
        params.transfer == Transfer::srgb && !only_scales,
        static_cast<float>(output == Domain::encoded ? kWhite : UINT16_MAX)};
    const Matrix matrix = only_scales ? kIdentity : matrix_for(config, params);
    std::transform(matrix.begin(), matrix.end(), colour.matrix.begin(),
                   [](double number) { return static_cast<float>(number / kWhite); });
    return colour;
  };
  builder.add({only_scales ? "widening" : kFloatColourStage,
               {{builder.last()}},
               {output, input.sampling, input.channels}},
              BAYERPACKED_KERNEL(builder.uses_vectors(), transform_floats), prepare);
}

void add_colour(Builder& builder) {
  const bool is_mono = builder.config().is_mono();
  const auto is_strong = [](const FrameParams& params) {
    return !has_tone(params) && !fits_lanes(params.matrix);
  };
  if (builder.config().format.is_wide() || (!is_mono && builder.holds(is_strong))) {
    add_float_colour(builder, Domain::encoded);
    return;
  }
  builder.add(
      {kColourStage, {{builder.last()}}, {Domain::encoded, Sampling::split, is_mono ? 1U : 3U}},
      BAYERPACKED_KERNEL(builder.uses_vectors(), transform), [is_mono](const FrameParams& params) {
        return make_colour_transform(is_mono || has_tone(params) ? kIdentity : params.matrix,
                                     params.transfer, false);
      });
}

}  // namespace bayerpacked::raw
#endif
