// SPDX-License-Identifier: LGPL-2.1-or-later
// What the stages that write a picture share.
#pragma once

#include <algorithm>
#include <cstring>

#include "raw/render/builder.h"
#include "raw/render/colour_transform.h"

namespace bayerpacked::raw {

// What a kernel writes of a row.
enum class Packing8 : uint8_t {
  rgb32,
  argb32,
  rgb24,
  luma,  // and leaves each pair's colour in OutputRow::chroma_sums for the row below
  luma_and_nv12,
  luma_and_i420,
};

constexpr size_t kPackings8 = static_cast<size_t>(Packing8::luma_and_i420) + 1;

// From codes, with Q15 weights, and the offset and rounding in `start`:
//   luma = start + red * of_red + green * of_green + blue * of_blue
//   chroma = start + (red - green) * of_red + (blue - green) * of_blue, summed over four pixels
struct YuvWeights {
  int16_t start;
  int16_t of_green;
  int16_t of_red;
  int16_t of_blue;
};

struct Writer8 {
  PictureFormat format;
  ColourTransform colour;
  YuvWeights luma;
  YuvWeights blue_chroma;
  YuvWeights red_chroma;
};

Writer8 make_writer8(const PictureFormat& format, const Matrix& matrix, Transfer transfer);

// For a kernel that has blue in the place of red, and red in that of blue.
Writer8 with_colours_exchanged(Writer8 writer);

// The row that an 8-bit writer keeps for itself.
constexpr RowFormat kChromaSums{Domain::written};

struct OutputRow {
  uint8_t* pixels;
  uint8_t* blue_chroma;  // or both, for NV12
  uint8_t* red_chroma;
  std::array<Lane*, 2> chroma_sums;  // of red and of blue, less green, over each pair
};

constexpr ptrdiff_t pixel_bytes(Pixels pixels) {
  return std::array{4, 3, 1, 1, 1, 8, 2}[static_cast<size_t>(pixels)];
}

// Calls write(first, pairs, row) for stretches of the job, where `first` counts from the job's own.
// Kernels write whole vectors, so the end of a row is written to a spare buffer and copied.
template <typename Write>
void write_within_row(const Job& job, Pixels pixels, bool with_chroma, const Write& write) {
  const Planes& picture = *job.picture;
  const ptrdiff_t pair_bytes = 2 * pixel_bytes(pixels);
  const ptrdiff_t chroma_bytes = pixels == Pixels::nv12 ? 2 : 1;
  const bool planar = with_chroma && pixels == Pixels::i420;
  const auto row_at = [&](ptrdiff_t pair) {
    const ptrdiff_t in_row = job.first + pair;
    return OutputRow{picture[0].row(job.y) + in_row * pair_bytes,
                     with_chroma ? picture[1].row(job.y / 2) + in_row * chroma_bytes : nullptr,
                     planar ? picture[2].row(job.y / 2) + in_row : nullptr,
                     {job.out[0] + pair, job.out[1] + pair}};
  };
  const ptrdiff_t direct = std::min(job.width / 2 / kMaxLanes * kMaxLanes - job.first, job.pairs);
  write(0, direct, row_at(0));
  const ptrdiff_t rest = job.pairs - direct;
  if (rest == 0)
    return;
  BAYERPACKED_EXPECT(direct >= 0 && rest <= kMaxLanes);
  const OutputRow row = row_at(direct);
  alignas(64) std::array<std::array<uint8_t, 2 * kMaxLanes * pixel_bytes(Pixels::rgba64)>, 3> aside;
  write(direct, rest,
        OutputRow{aside[0].data(), aside[1].data(), aside[2].data(), row.chroma_sums});
  std::memcpy(row.pixels, aside[0].data(), (job.width - 2 * (job.first + direct)) * pair_bytes / 2);
  if (with_chroma)
    std::memcpy(row.blue_chroma, aside[1].data(), rest * chroma_bytes);
  if (planar)
    std::memcpy(row.red_chroma, aside[2].data(), rest);
}

// The same for 8-bit output, with write(packing, first, pairs, row). Chroma is written with the
// second of the two rows that share it.
template <typename Write>
void write_8_bits(const Job& job, const PictureFormat& format, const Write& write) {
  const auto write_as = [&](Packing8 packing) {
    write_within_row(job, format.pixels, packing > Packing8::luma,
                     [&](ptrdiff_t first, ptrdiff_t pairs, const OutputRow& row) {
                       write(packing, first, pairs, row);
                     });
  };
  const bool is_odd = job.y % 2 != 0;
  if (format.pixels == Pixels::rgb32)
    write_as(format.alpha_first ? Packing8::argb32 : Packing8::rgb32);
  else if (!format.has_chroma() || !is_odd)
    write_as(format.pixels == Pixels::rgb24 ? Packing8::rgb24 : Packing8::luma);
  // A last row without a partner shares its chroma with itself.
  if (format.has_chroma() && (is_odd || job.y == job.height - 1))
    write_as(format.pixels == Pixels::nv12 ? Packing8::luma_and_nv12 : Packing8::luma_and_i420);
}

}  // namespace bayerpacked::raw
