// SPDX-License-Identifier: LGPL-2.1-or-later
// Takes the demosaiced picture to luma and chroma, at full size and in cells of 2x2 pixels.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/opponent.cpp"

#include "raw/render/stages/opponent.h"

#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

void take_roots(const Job& job) {
  for (size_t plane = 0; plane < job.in[0].planes; plane++) {
    for (ptrdiff_t i = 0; i < job.pairs; i++) {
      const float light = job.in[0].at(0, plane)[i];
      job.out[plane][i] = static_cast<Lane>(std::lrint(std::sqrt(light * 32768)));
    }
  }
}

void to_opponent(const Job& job) {
  for (size_t parity = 0; parity < 2; parity++) {
    for (ptrdiff_t i = 0; i < job.pairs; i++) {
      const auto root = [&](size_t channel) {
        return job.in[0].at(0, plane_of(channel, parity))[i];
      };
      job.out[plane_of(0, parity)][i] = mean_of(root(1), mean_of(root(0), root(2)));
      job.out[plane_of(1, parity)][i] = mean_of(root(0), kWhiteRoot - root(1));
      job.out[plane_of(2, parity)][i] = mean_of(root(2), kWhiteRoot - root(1));
    }
  }
}

// Noise that is clipped at black is purple, since red and blue have the higher gains. So colour
// fades out there: its share is min(luma - from, span) * slope, in Q15.
struct ColourFade {
  uint16_t from = 0;
  uint16_t span = 1;
  uint16_t slope = INT16_MAX;
};

// A cell lies on its even pixel, which makes it cheap to enlarge again. The eight pixels around
// that one count by weights of 1-2-1.
using CellRows = std::array<const Lane*, 3>;

CellRows cell_rows(const Window& input, size_t plane) {
  return {input.at(-1, plane), input.at(0, plane), input.at(1, plane)};
}

int column_at(const CellRows& rows, ptrdiff_t i) {
  return mean_of(rows[1][i], mean_of(rows[0][i], rows[2][i]));
}

void to_cells(const Job& job, const ColourFade& fade) {
  for (size_t channel = 0; 2 * channel < job.in[0].planes; channel++) {
    const CellRows even = cell_rows(job.in[0], plane_of(channel, 0));
    const CellRows odd = cell_rows(job.in[0], plane_of(channel, 1));
    for (ptrdiff_t i = 0; i < job.pairs; i++) {
      int mean = mean_of(column_at(even, i), mean_of(column_at(odd, i - 1), column_at(odd, i)));
      if (channel > 0) {
        const int share = std::clamp<int>(job.out[0][i] - fade.from, 0, fade.span) * fade.slope;
        mean = kNoChroma + times(mean - kNoChroma, share);
      }
      job.out[channel][i] = static_cast<Lane>(mean);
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

void take_roots(const Job& job) {
  const Floats scale = hn::Set(kF32, 32768);
  for (size_t plane = 0; plane < job.in[0].planes; plane++) {
    const Lane* in = job.in[0].at(0, plane);
    Lane* out = job.out[plane];
    for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
      const Words light = load(in + i);
      store(joined_halves(exact_root(hn::Mul(low_halves(light), scale)),
                          exact_root(hn::Mul(high_halves(light), scale))),
            out + i);
    }
  }
}

void to_opponent(const Job& job) {
  for (size_t parity = 0; parity < 2; parity++) {
    const std::array in{job.in[0].at(0, plane_of(0, parity)), job.in[0].at(0, plane_of(1, parity)),
                        job.in[0].at(0, plane_of(2, parity))};
    const std::array out{job.out[plane_of(0, parity)], job.out[plane_of(1, parity)],
                         job.out[plane_of(2, parity)]};
    for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
      const Words red = load(in[0] + i);
      const Words green = load(in[1] + i);
      const Words blue = load(in[2] + i);
      const Words less_green = hn::Sub(all(kWhiteRoot), green);
      store(mean_of(green, mean_of(red, blue)), out[0] + i);
      store(mean_of(red, less_green), out[1] + i);
      store(mean_of(blue, less_green), out[2] + i);
    }
  }
}

HWY_INLINE Words column_at(const CellRows& rows, ptrdiff_t i) {
  return mean_of(load(rows[1] + i), mean_of(load(rows[0] + i), load(rows[2] + i)));
}

void to_cells(const Job& job, const ColourFade& given) {
  const ColourFade fade = given;
  const Lane* luma = job.out[0];
  for (size_t channel = 0; 2 * channel < job.in[0].planes; channel++) {
    const CellRows even = cell_rows(job.in[0], plane_of(channel, 0));
    const CellRows odd = cell_rows(job.in[0], plane_of(channel, 1));
    Lane* out = job.out[channel];
    for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
      Words mean = mean_of(column_at(even, i), mean_of(column_at(odd, i - 1), column_at(odd, i)));
      if (channel > 0) {
        const Words lit = hn::Min(hn::SaturatedSub(load(luma + i), all(fade.from)), all(fade.span));
        mean = hn::Add(all(kNoChroma),
                       times(hn::Sub(mean, all(kNoChroma)), hn::Mul(lit, all(fade.slope))));
      }
      store(mean, out + i);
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

// Black reads up to 0.6 of the read noise's root. Colour is whole where light just passes that
// noise.
scalar::ColourFade fade_for(const FrameParams& params) {
  const double noise = std::sqrt(balanced_noise(params, false).at_black);
  const double root =
      kWhiteRoot * std::min(std::sqrt(noise), 0.25) * std::min(params.enhancement.denoise, 1.0);
  const auto slope = static_cast<uint16_t>(INT16_MAX / std::max(0.6 * root, 1.0));
  return {to_lane(0.6 * root), static_cast<uint16_t>(INT16_MAX / slope), slope};
}

}  // namespace

void add_opponent(Builder& builder) {
  if (!builder.holds(filters_detail))
    return;
  const bool vectors = builder.uses_vectors();
  const RowFormat input = builder.last_shape().output;
  const RowFormat opponent{Domain::opponent, Sampling::split, input.channels};
  const bool is_mono = input.channels == 1;
  if (input.domain != Domain::roots) {
    builder.add({"roots",
                 {{builder.last()}},
                 is_mono ? opponent : RowFormat{Domain::roots, Sampling::split, 3}},
                BAYERPACKED_KERNEL(vectors, take_roots));
  }
  if (!is_mono)
    builder.add({"opponent", {{builder.last()}}, opponent},
                BAYERPACKED_KERNEL(vectors, to_opponent));
  builder.add(
      {"cells", {{builder.last(), {1, 1}}}, {Domain::opponent, Sampling::cells, input.channels}},
      BAYERPACKED_KERNEL(vectors, to_cells), fade_for);
}

}  // namespace bayerpacked::raw
#endif
