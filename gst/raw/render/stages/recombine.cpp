// SPDX-License-Identifier: LGPL-2.1-or-later
// From filtered luma and chroma back to linear camera RGB. Denoised chroma is enlarged from its
// cells, and replaces a pixel's own unless that differs by more than noise can explain.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/recombine.cpp"

#include "raw/render/stages/opponent.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

enum Input : uint8_t { kLuma, kOwnChroma, kCells, kNoise };

// The rows of cells that a job's row lies between. An even row lies on one.
using CellRows = std::array<const Lane*, 2>;

CellRows cell_rows(const Job& job, size_t channel) {
  return {job.in[kCells].at(0, channel), job.in[kCells].at(job.y % 2, channel)};
}

int enlarged(const CellRows& rows, ptrdiff_t x) {
  const auto column = [&](ptrdiff_t i) { return mean_of(rows[0][i], rows[1][i]); };
  return mean_of(column(x / 2), column((x + 1) / 2));
}

int own_chroma(const Job& job, size_t channel, ptrdiff_t x) {
  return job.in[kOwnChroma].at(0, plane_of(channel, x & 1))[x / 2] - kNoChroma;
}

void put_light(const Job& job, size_t channel, ptrdiff_t x, int root) {
  root = std::max(root, 0);
  job.out[plane_of(channel, x & 1)][x / 2] = static_cast<Lane>(times(root, root));
}

void put_rgb(const Job& job, ptrdiff_t x, int red, int blue) {
  const int green = saturated(job.in[kLuma].at(0, x & 1)[x / 2] - (saturated(red + blue) >> 1));
  put_light(job, 0, x, saturated(saturated(green + red) + red));
  put_light(job, 1, x, green);
  put_light(job, 2, x, saturated(saturated(green + blue) + blue));
}

void to_grey(const Job& job) {
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++)
    put_light(job, 0, x, job.in[kLuma].at(0, x & 1)[x / 2]);
}

void with_own_chroma(const Job& job) {
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++)
    put_rgb(job, x, own_chroma(job, 1, x), own_chroma(job, 2, x));
}

void with_denoised_chroma(const Job& job, const Deviations& kept_from) {
  const std::array cells{cell_rows(job, 0), cell_rows(job, 1), cell_rows(job, 2)};
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++) {
    const int detail = job.in[kLuma].at(0, x & 1)[x / 2] - enlarged(cells[0], x);
    const int threshold = kept_from.threshold(job.in[kNoise].at(0)[x / 2]);
    const auto chroma = [&](size_t channel) {
      // Within one colour, a brighter pixel has more chroma.
      const int smooth = enlarged(cells[channel], x) - kNoChroma;
      const int own = own_chroma(job, channel, x);
      const int change = saturated(smooth + times(smooth, detail) - own);
      const int most = std::max(threshold - std::abs(change), 0);
      return own + std::clamp(change, -most, most);
    };
    put_rgb(job, x, chroma(1), chroma(2));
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

HWY_INLINE Words light_of(Words root) {
  const Words positive = not_negative(root);
  return times(positive, positive);
}

HWY_INLINE void put_rgb(const WritableRow& out, size_t parity, ptrdiff_t i, Words luma, Words red,
                        Words blue) {
  const Words green = as_words(
      hn::SaturatedSub(as_signed(luma), hn::ShiftRight<1>(as_signed(saturated_sum(red, blue)))));
  store(light_of(saturated_sum(saturated_sum(green, red), red)), out[plane_of(0, parity)] + i);
  store(light_of(green), out[plane_of(1, parity)] + i);
  store(light_of(saturated_sum(saturated_sum(green, blue), blue)), out[plane_of(2, parity)] + i);
}

// The filtered luma and the pixels' own chroma.
Row own_planes(const Job& job) {
  Row planes;
  for (size_t plane = 0; plane < kMaxPlanes; plane++)
    planes[plane] = job.in[plane < 2 ? kLuma : kOwnChroma].at(0, plane);
  return planes;
}

HWY_INLINE Words about_zero(Words chroma) { return hn::Sub(chroma, all(kNoChroma)); }

void to_grey(const Job& job) {
  for (size_t parity = 0; parity < 2; parity++) {
    const Lane* luma = job.in[kLuma].at(0, parity);
    Lane* out = job.out[parity];
    for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes)
      store(light_of(load(luma + i)), out + i);
  }
}

void with_own_chroma(const Job& job) {
  const Row in = own_planes(job);
  const WritableRow out = job.out;
  for (size_t parity = 0; parity < 2; parity++) {
    for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
      put_rgb(out, parity, i, load(in[parity] + i), about_zero(load(in[plane_of(1, parity)] + i)),
              about_zero(load(in[plane_of(2, parity)] + i)));
    }
  }
}

HWY_INLINE Both enlarged(const CellRows& rows, ptrdiff_t i) {
  const Words even = mean_of(load(rows[0] + i), load(rows[1] + i));
  return {even, mean_of(even, mean_of(load(rows[0] + i + 1), load(rows[1] + i + 1)))};
}

HWY_INLINE Words chroma_from(Words own, Words smooth, Words detail, Words threshold) {
  own = about_zero(own);
  smooth = about_zero(smooth);
  const Words change = saturated_sum(hn::Sub(smooth, own), times(smooth, detail));
  return hn::Add(own, within(change, hn::SaturatedSub(threshold, size_of(change))));
}

void with_denoised_chroma(const Job& job, const Deviations& kept_from) {
  const std::array cells{cell_rows(job, 0), cell_rows(job, 1), cell_rows(job, 2)};
  const Row in = own_planes(job);
  const WritableRow out = job.out;
  const Lane* deviations = job.in[kNoise].at(0);
  const Words of_deviation = all(kept_from.of_deviation);
  for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
    const Words threshold = hn::MulHigh(load(deviations + i), of_deviation);
    const Both smooth[]{enlarged(cells[0], i), enlarged(cells[1], i), enlarged(cells[2], i)};
#pragma GCC unroll 2
    for (size_t parity = 0; parity < 2; parity++) {
      const auto side = parity == 0 ? &Both::even : &Both::odd;
      const Words luma = load(in[parity] + i);
      const Words detail = hn::Sub(luma, smooth[0].*side);
      put_rgb(out, parity, i, luma,
              chroma_from(load(in[plane_of(1, parity)] + i), smooth[1].*side, detail, threshold),
              chroma_from(load(in[plane_of(2, parity)] + i), smooth[2].*side, detail, threshold));
    }
  }
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {

void add_recombine(Builder& builder) {
  if (!builder.holds(filters_detail))
    return;
  // Half of this is replaced whole, and the replacing then falls off.
  constexpr double kKeptFromDeviations = 6;
  const bool vectors = builder.uses_vectors();
  const StageInput luma{latest_luma(builder)};
  const StageInput own{builder.latest(Domain::opponent, Sampling::split)};
  constexpr RowFormat kRgb{Domain::linear, Sampling::split, 3};
  if (builder.config().is_mono()) {
    builder.add({"grey from luma", {luma}, {Domain::linear}}, BAYERPACKED_KERNEL(vectors, to_grey));
  } else if (!builder.holds(denoises)) {
    builder.add({"RGB from own chroma", {luma, own}, kRgb},
                BAYERPACKED_KERNEL(vectors, with_own_chroma));
  } else {
    builder.add(
        {"RGB from denoised chroma",
         {luma,
          own,
          {builder.latest(Domain::opponent, Sampling::cells), {1, 2}},
          {builder.latest(Domain::noise, Sampling::cells)}},
         kRgb},
        BAYERPACKED_KERNEL(vectors, with_denoised_chroma), [](const FrameParams& params) {
          return Deviations(kKeptFromDeviations * std::min(params.enhancement.denoise, 1.0));
        });
  }
}

}  // namespace bayerpacked::raw
#endif
