// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/dng_file.h"

#include <cmath>

#include "config.h"
#include "dng/memory_tiff.h"
#include "raw/error.h"
#include "raw/packing/words.h"

namespace bayerpacked::dng {
namespace {

constexpr size_t kRoomForTags = 4096;
constexpr int kLinearRaw = 34892;
constexpr int kIlluminantD65 = 21;

void describe_image(MemoryTiff& tiff, const raw::Frame& frame, const Metadata& metadata) {
  const raw::Layout& layout = *frame.format.layout;
  tiff.set(TIFFTAG_SUBFILETYPE, 0);
  tiff.set(TIFFTAG_IMAGEWIDTH, static_cast<uint32_t>(frame.width));
  tiff.set(TIFFTAG_IMAGELENGTH, static_cast<uint32_t>(frame.height));
  tiff.set(TIFFTAG_ROWSPERSTRIP, static_cast<uint32_t>(frame.height));
  tiff.set(TIFFTAG_BITSPERSAMPLE, 8 * layout.group_bytes);
  tiff.set(TIFFTAG_SAMPLESPERPIXEL, 1);
  tiff.set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  tiff.set(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  tiff.set(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
  tiff.set(TIFFTAG_PHOTOMETRIC, frame.format.is_mono() ? kLinearRaw : PHOTOMETRIC_CFA);

  const raw::Range range = raw::checked_range(frame.format, {.black = metadata.black_level});
  const uint32_t white = range.white >> (16 - layout.depth);
  const float black =
      static_cast<float>(range.black) / static_cast<float>(1U << (16 - layout.depth));
  tiff.set(TIFFTAG_WHITELEVEL, 1, &white);
  tiff.set(TIFFTAG_BLACKLEVEL, 1, &black);
}

void describe_colour(MemoryTiff& tiff, raw::Order order, const Metadata& metadata) {
  // DNG numbers red, green and blue as raw::Colour does.
  std::array<uint8_t, 4> pattern{};
  for (size_t site = 0; site < pattern.size(); site++)
    pattern.at(site) = static_cast<uint8_t>(raw::colour_at(order, site % 2, site / 2));
  tiff.set(TIFFTAG_CFAREPEATPATTERNDIM, std::array<uint16_t, 2>{2, 2}.data());
  tiff.set(TIFFTAG_CFAPATTERN, 4, pattern.data());
  tiff.set(TIFFTAG_COLORMATRIX1, 9, metadata.matrix.data());
  tiff.set(TIFFTAG_CALIBRATIONILLUMINANT1, kIlluminantD65);
  const std::array neutral{static_cast<float>(1 / metadata.balance.red), 1.0F,
                           static_cast<float>(1 / metadata.balance.blue)};
  tiff.set(TIFFTAG_ASSHOTNEUTRAL, 3, neutral.data());
}

void describe_origin(MemoryTiff& tiff, const Metadata& metadata) {
  tiff.set(TIFFTAG_DNGVERSION, std::array<uint8_t, 4>{1, 4, 0, 0}.data());
  tiff.set(TIFFTAG_DNGBACKWARDVERSION, std::array<uint8_t, 4>{1, 1, 0, 0}.data());
  tiff.set(TIFFTAG_MAKE, metadata.make.c_str());
  tiff.set(TIFFTAG_MODEL, metadata.model.c_str());
  tiff.set(TIFFTAG_UNIQUECAMERAMODEL, (metadata.make + " " + metadata.model).c_str());
  tiff.set(TIFFTAG_SOFTWARE, PACKAGE " " VERSION);
  if (!metadata.date.empty())
    tiff.set(TIFFTAG_DATETIME, metadata.date.c_str());
}

// Little-endian like the file, and without whatever lay above each sample.
void write_samples(MemoryTiff& tiff, const raw::Frame& frame, const raw::Source& source) {
  const raw::Layout& layout = *frame.format.layout;
  const raw::WordConverter converter(
      layout, layout.is_words() ? raw::layout_named(std::to_string(layout.depth) + "le") : layout);
  raw::RunWords from;
  raw::RunWords to;
  for (size_t y = 0; y < frame.height; y++) {
    for (size_t x = 0; x < frame.width; x += raw::kMaxRunPixels) {
      const size_t count = std::min(raw::kMaxRunPixels, frame.width - x);
      source.copy(source.rows.offset + y * source.rows.stride + x * layout.group_bytes,
                  count * layout.group_bytes, from.bytes());
      converter.convert(from.bytes(), count, to.bytes());
      tiff.append({to.bytes(), count * layout.group_bytes});
    }
  }
}

}  // namespace

Matrix checked_matrix(std::span<const double> numbers) {
  Matrix m{};
  if (numbers.size() != m.size())
    throw raw::Error("color-matrix takes 9 numbers, not ", numbers.size());
  for (size_t i = 0; i < m.size(); i++) {
    if (std::abs(numbers[i]) > 100)
      throw raw::Error("color-matrix has ", numbers[i],
                       ", far from 1. Divide dcraw's numbers by 10000");
    m.at(i) = static_cast<float>(numbers[i]);
  }
  const float determinant = m[0] * (m[4] * m[8] - m[5] * m[7]) -
                            m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
  if (std::abs(determinant) < 1e-6F)
    throw raw::Error("color-matrix cannot be inverted: its determinant is ", determinant);
  return m;
}

size_t largest_file(const raw::Frame& frame) {
  return frame.row_bytes() * frame.height + kRoomForTags;
}

size_t write(const raw::Frame& frame, const raw::Source& source, const Metadata& metadata,
             std::span<uint8_t> room) {
  MemoryTiff tiff(room);
  describe_image(tiff, frame, metadata);
  if (!frame.format.is_mono())
    describe_colour(tiff, frame.format.order, metadata);
  describe_origin(tiff, metadata);
  write_samples(tiff, frame, source);
  return tiff.finish();
}

}  // namespace bayerpacked::dng
