// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes RGBA or grey in little-endian 16-bit words.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/wide_output.cpp"

#include <cmath>

#include "raw/render/stages/colour.h"
#include "raw/render/writer.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

struct WideWriter {
  Pixels pixels;
  std::array<float, 3> luma;
};

using WriteWords = void (*)(const Row& rgb, ptrdiff_t first, ptrdiff_t pairs, const float* luma,
                            uint8_t* pixels);

void write_with(WriteWords write, const Job& job, const WideWriter& writer) {
  const Row rgb = rgb_planes(job);
  write_within_row(job, writer.pixels, false,
                   [&](ptrdiff_t first, ptrdiff_t pairs, const OutputRow& row) {
                     write(rgb, first, pairs, writer.luma.data(), row.pixels);
                   });
}

void write_rgba(const Row& rgb, ptrdiff_t first, ptrdiff_t pairs, const float* /*luma*/,
                uint8_t* pixels) {
  for (ptrdiff_t x = 0; x < 2 * pairs; x++) {
    const std::array<int, 3> pixel = pixel_at(rgb, 2 * first + x);
    for (size_t channel = 0; channel < 4; channel++)
      store_little(pixels + 8 * x + 2 * channel, channel < 3 ? pixel[channel] : UINT16_MAX);
  }
}

void write_grey(const Row& rgb, ptrdiff_t first, ptrdiff_t pairs, const float* luma,
                uint8_t* pixels) {
  for (ptrdiff_t x = 0; x < 2 * pairs; x++)
    store_little(pixels + 2 * x, std::lrint(weighted(pixel_at(rgb, 2 * first + x), luma)));
}

void write_words(const Job& job, const WideWriter& writer) {
  write_with(writer.pixels == Pixels::rgba64 ? write_rgba : write_grey, job, writer);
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

// Output may lie at an odd address, so these interleave into a local array and copy that.
void write_rgba(const Row& rgb, ptrdiff_t first, ptrdiff_t pairs, const float* /*luma*/,
                uint8_t* pixels) {
  for (ptrdiff_t i = 0; i < pairs; i += kLanes) {
    Lane in_order[3][2 * kLanes];
    for (size_t channel = 0; channel < 3; channel++) {
      const Both both = load_both(rgb, channel, first + i);
      hn::StoreInterleaved2(both.even, both.odd, kU16, in_order[channel]);
    }
    Lane words[8 * kLanes];
    for (const ptrdiff_t half : {ptrdiff_t{0}, kLanes}) {
      hn::StoreInterleaved4(load(in_order[0] + half), load(in_order[1] + half),
                            load(in_order[2] + half), all(UINT16_MAX), kU16, words + 4 * half);
    }
    hwy::CopyBytes<sizeof(words)>(words, pixels + 16 * i);
  }
}

HWY_INLINE Words grey_at(const Row& rgb, size_t parity, ptrdiff_t i, const float* luma) {
  return joined_halves(weighted<false>(rgb, parity, i, luma), weighted<true>(rgb, parity, i, luma));
}

void write_grey(const Row& rgb, ptrdiff_t first, ptrdiff_t pairs, const float* luma,
                uint8_t* pixels) {
  for (ptrdiff_t i = 0; i < pairs; i += kLanes) {
    Lane words[2 * kLanes];
    hn::StoreInterleaved2(grey_at(rgb, 0, first + i, luma), grey_at(rgb, 1, first + i, luma), kU16,
                          words);
    hwy::CopyBytes<sizeof(words)>(words, pixels + 4 * i);
  }
}

void write_words(const Job& job, const WideWriter& writer) {
  write_with(writer.pixels == Pixels::rgba64 ? write_rgba : write_grey, job, writer);
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {

void add_wide_output(Builder& builder) {
  const PictureFormat& format = builder.config().format;
  if (!format.is_wide())
    return;
  // Where nothing stands between, the colour stage gives all 16 bits itself.
  if (builder.last_shape().name == kFloatColourStage)
    builder.remove_last();
  add_float_colour(builder, Domain::wide_encoded);
  const auto red = static_cast<float>(format.red_in_luma);
  const auto blue = static_cast<float>(format.blue_in_luma);
  const scalar::WideWriter writer{format.pixels, {red, 1 - red - blue, blue}};
  builder.add({"wide output", {{builder.last()}}, {Domain::written}},
              BAYERPACKED_KERNEL(builder.uses_vectors(), write_words),
              [writer](const FrameParams& /*params*/) { return writer; });
}

}  // namespace bayerpacked::raw
#endif
