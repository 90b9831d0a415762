// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes 8-bit RGB, YUV or grey. Where nothing stands between it and the colour stage, it does that
// stage's work in the same loop.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/output.cpp"

#include "raw/render/stages/colour.h"
#include "raw/render/writer.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

using Pixel = std::array<int, 3>;

uint8_t weighted_code(const Pixel& pixel, const YuvWeights& weights) {
  const auto [red, green, blue] = pixel;
  const int sum = weights.start + times(red, weights.of_red) + times(green, weights.of_green) +
                  times(blue, weights.of_blue);
  return static_cast<uint8_t>(std::min(sum >> kCodeBits, 255));
}

void put_rgb(Packing8 packing, const Pixel& pixel, ptrdiff_t x, uint8_t* pixels) {
  uint8_t* bytes = pixels + (packing == Packing8::rgb24 ? 3 : 4) * x;
  if (packing == Packing8::argb32)
    *bytes++ = 255;
  for (const int value : pixel)
    *bytes++ = static_cast<uint8_t>(value >> kCodeBits);
  if (packing == Packing8::rgb32)
    *bytes = 255;
}

void put_yuv(Packing8 packing, const std::array<Pixel, 2>& pair, ptrdiff_t i, const Writer8& writer,
             const OutputRow& row) {
  row.pixels[2 * i] = weighted_code(pair[0], writer.luma);
  row.pixels[2 * i + 1] = weighted_code(pair[1], writer.luma);
  Pixel sums{};
  for (const size_t channel : {0, 2}) {
    const int sum = pair[0][channel] + pair[1][channel] - pair[0][1] - pair[1][1];
    Lane& above = row.chroma_sums[channel / 2][i];
    if (packing == Packing8::luma)
      above = static_cast<Lane>(sum);
    sums[channel] = sum + static_cast<int16_t>(above);
  }
  if (packing == Packing8::luma)
    return;
  const bool planar = packing == Packing8::luma_and_i420;
  row.blue_chroma[planar ? i : 2 * i] = weighted_code(sums, writer.blue_chroma);
  (planar ? row.red_chroma[i] : row.blue_chroma[2 * i + 1]) =
      weighted_code(sums, writer.red_chroma);
}

template <Packing8 kPacking, bool kMono>
struct RowWriter {
  static void write(const Row& rgb, ptrdiff_t first, ptrdiff_t pairs, const Writer8& writer,
                    const OutputRow& row) {
    const auto codes_at = [&](ptrdiff_t x) {
      const Pixel camera = pixel_at(rgb, 2 * first + x);
      const int grey = kMono ? code_of(camera[1], writer.colour.curve) : 0;
      return kMono ? Pixel{grey, grey, grey} : writer.colour.encode(camera);
    };
    for (ptrdiff_t i = 0; i < pairs; i++) {
      const std::array pair{codes_at(2 * i), codes_at(2 * i + 1)};
      if (kPacking >= Packing8::luma) {
        put_yuv(kPacking, pair, i, writer, row);
      } else {
        put_rgb(kPacking, pair[0], 2 * i, row.pixels);
        put_rgb(kPacking, pair[1], 2 * i + 1, row.pixels);
      }
    }
  }
};

template <template <Packing8, bool> typename Writer, size_t... kIndices>
constexpr auto writers(std::index_sequence<kIndices...> /*all*/) {
  return std::array{Writer<Packing8{kIndices / 2}, kIndices % 2 != 0>::write...};
}

// Picks the Writer for each stretch. They know one order of channels, so for BGR red and blue trade
// places in their input and in the matrix.
template <template <Packing8, bool> typename Writer>
void write_with(const Job& job, const Writer8& writer) {
  static constexpr auto kWriters = writers<Writer>(std::make_index_sequence<2 * kPackings8>());
  const Row rgb = rgb_planes(job, writer.format.blue_first);
  const size_t mono = job.in[0].planes == 2 ? 1 : 0;
  write_8_bits(job, writer.format,
               [&](Packing8 packing, ptrdiff_t first, ptrdiff_t pairs, const OutputRow& row) {
                 kWriters[2 * static_cast<size_t>(packing) + mono](rgb, first, pairs, writer, row);
               });
}

void write_pixels(const Job& job, const Writer8& writer) { write_with<RowWriter>(job, writer); }

}  // namespace
}  // namespace bayerpacked::raw::scalar
#endif

#include <hwy/foreach_target.h>

#include "raw/render/writer-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

template <Packing8 kPacking, bool kMono>
struct RowWriter {
  static void write(const Row& source, ptrdiff_t first, ptrdiff_t pairs, const Writer8& writer,
                    const OutputRow& row) {
    Row rgb;
#pragma GCC unroll 6
    for (size_t plane = 0; plane < kMaxPlanes; plane++)
      rgb[plane] = source[plane] + first;
    const LoadedTransform colour(writer.colour);
    const LoadedWriter<kPacking> output(writer, row);
    for (ptrdiff_t i = 0; i < pairs; i += kLanes)
      output.put(colour.encode<kMono>(rgb, i), i);
  }
};

void write_pixels(const Job& job, const Writer8& writer) { write_with<RowWriter>(job, writer); }

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {

void add_output(Builder& builder) {
  if (builder.config().format.is_wide())
    return;
  const bool fuses = builder.last_shape().name == kColourStage;
  std::vector<StageInput> inputs =
      fuses ? builder.remove_last() : std::vector<StageInput>{{builder.last()}};
  builder.add({fuses ? kColourAndOutputStage : "output", std::move(inputs), kChromaSums},
              BAYERPACKED_KERNEL(builder.uses_vectors(), write_pixels),
              [fuses, config = builder.config()](const FrameParams& params) {
                return fuses ? make_writer8(config.format, matrix_for(config, params),
                                            params.transfer)
                             : make_writer8(config.format, kIdentity, Transfer::linear);
              });
}

}  // namespace bayerpacked::raw
#endif
