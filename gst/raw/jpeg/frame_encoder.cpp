// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/jpeg/frame_encoder.h"

#include <algorithm>

#include "raw/packing/factory.h"
#include "raw/simd/clones.h"

namespace bayerpacked::raw::jpeg {
namespace {

// The mean of two neighbours has less noise than one, which saves a fifth of a bit.
constexpr unsigned kPredictor = 7;
// Enough for a Huffman table within a hundredth of a bit of the best.
constexpr size_t kTalliedRows = 24;
// With fewer bits, ffmpeg would change from 16-bit to 8-bit grey in the middle of a recording.
constexpr unsigned kLeastPrecisionOfWords = 9;

uint16_t native(uint16_t little) {
  return std::endian::native == std::endian::big ? __builtin_bswap16(little) : little;
}

// A mosaic's even pixels go before its odd ones. Returns all the bits that were set in the words.
BAYERPACKED_CLONED unsigned arrange(std::span<const uint16_t> words, bool is_mono, uint16_t mask,
                                    unsigned shift, uint16_t* row) {
  const size_t width = words.size();
  uint16_t bits = 0;
  const auto sample_of = [&](uint16_t word) {
    bits |= native(word);
    return static_cast<uint16_t>(static_cast<uint16_t>(native(word) & mask) >> (shift & 15));
  };
  if (is_mono) {
    for (size_t x = 0; x < width; x++)
      row[x] = sample_of(words[x]);
    return bits;
  }
  uint16_t* odd = row + (width + 1) / 2;
  for (size_t i = 0; i < width / 2; i++) {
    row[i] = sample_of(words[2 * i]);
    odd[i] = sample_of(words[2 * i + 1]);
  }
  if (width % 2 != 0)
    row[width / 2] = sample_of(words[width - 1]);
  return bits;
}

}  // namespace

FrameEncoder::FrameEncoder(const Frame& input, const Crop& crop, unsigned junk_bits, size_t bands)
    : reader_(input, crop, cropped(input, crop, layout_named("16le")),
              make_unpack_kernel(input, layout_named("16le"), junk_bits)),
      label_{reader_.output()},
      shape_{.width = label_.frame.width,
             .predictor = kPredictor,
             .restart_rows = UINT16_MAX / label_.frame.width} {
  label_.frame.format.layout = &own_layout(input.format.layout->depth);
  reader_.set_bands(std::min(bands, (label_.frame.height - 1) / shape_.restart_rows + 1));
  for (size_t band = 0; band < reader_.bands(); band++)
    bands_.push_back({std::vector<uint16_t>(shape_.width + kWriteSlack)});
}

void FrameEncoder::read_row(const Source& source, size_t band, size_t y, uint16_t* row) {
  const size_t width = shape_.width;
  uint16_t* words = bands_[band].words.data();
  reader_.read_row(source, label_.frame_row(y), band, reinterpret_cast<uint8_t*>(words));
  if (!source.read_once)
    reader_.prefetch(source, label_.frame_row(y + 1), 0, width);
  const bool is_low_bytes = y >= label_.frame.height;
  const unsigned shift = is_low_bytes ? 0 : label_.splits_bytes ? 8 : 16 - shape_.precision;
  bands_[band].bits |= arrange({words, width}, label_.frame.format.is_mono(),
                               is_low_bytes ? 0xff : 0xffff, shift, row);
}

unsigned FrameEncoder::precision_for(unsigned bits) const {
  const unsigned least = std::min(label_.frame.format.layout->depth, kLeastPrecisionOfWords);
  return std::max<unsigned>(16 - std::countr_zero(static_cast<uint16_t>(bits)), least);
}

void FrameEncoder::code_band(const Source& source, size_t band) {
  Band& own = bands_[band];
  own.out.clear();
  own.used_last_category = false;
  const RowSource rows = [&](size_t y, uint16_t* row) { read_row(source, band, y, row); };
  const size_t intervals = (shape_.height - 1) / shape_.restart_rows + 1;
  for (size_t i = intervals * band / bands(); i < intervals * (band + 1) / bands(); i++) {
    if (i > 0)
      own.out.append_marker(kFirstRestart + (i - 1) % 8);
    own.writer.write(shape_, book_, rows, i * shape_.restart_rows,
                     std::min((i + 1) * shape_.restart_rows, shape_.height), own.out);
    own.used_last_category |= own.writer.used_last_category();
  }
  if (band + 1 == bands())
    own.out.append_marker(kEndOfImage);
}

void FrameEncoder::code(const Source& source, const RunBands& run) {
  shape_.height = label_.frame.height * (label_.splits_bytes ? 2 : 1);
  Tally tally{};
  bands_[0].writer.tally(
      shape_, [&](size_t y, uint16_t* row) { read_row(source, 0, y, row); }, kTalliedRows, tally);
  book_.fit(tally, shape_.precision);
  run([&](size_t band) { code_band(source, band); });
}

size_t FrameEncoder::encode(const Source& source, std::string meta, const RunBands& run) {
  label_.meta = std::move(meta);
  label_.splits_bytes = false;
  for (Band& band : bands_)
    band.bits = 0;
  const auto precision_so_far = [this] {
    unsigned bits = 0;
    for (const Band& band : bands_)
      bits |= band.bits;
    return precision_for(bits);
  };
  // Low bits that are zero in a few rows are left out. If another row has them, it starts again.
  std::vector<uint16_t> row(shape_.width);
  const size_t height = label_.frame.height;
  for (size_t y = 0; y < height && precision_so_far() < label_.frame.format.layout->depth;
       y += height / kTalliedRows + 1)
    read_row(source, 0, y, row.data());
  for (shape_.precision = 0; shape_.precision < precision_so_far();) {
    shape_.precision = precision_so_far();
    code(source, run);
  }
  // ffmpeg misreads a difference of 32768, and bytes have none.
  if (std::ranges::any_of(bands_, &Band::used_last_category) && 2 * height <= kLongestSide) {
    label_.splits_bytes = true;
    code(source, run);
  }
  headers_.clear();
  write_label(label_, headers_);
  write_headers(shape_, book_, headers_);
  size_t size = headers_.bytes().size();
  for (const Band& band : bands_)
    size += band.out.bytes().size();
  return size;
}

void FrameEncoder::copy_to(std::span<uint8_t> file) const {
  auto end = std::ranges::copy(headers_.bytes(), file.begin()).out;
  for (const Band& band : bands_)
    end = std::ranges::copy(band.out.bytes(), end).out;
  seal(file);
}

}  // namespace bayerpacked::raw::jpeg
