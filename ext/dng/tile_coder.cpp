// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/tile_coder.h"

#include <algorithm>
#include <utility>

#include "raw/packing/factory.h"

namespace bayerpacked::dng {
namespace {

// TIFF wants both sides of a tile to be multiples of this.
constexpr size_t kTileUnit = 16;
// A row of such tiles stays in the second-level cache.
constexpr size_t kTileHeight = 32;
constexpr size_t kTalliedRows = 24;

// LibRaw and RawTherapee read only the first of several strips, and misread a tile that is wider
// than the image. LibRaw also misreads tiles of exactly half its width, which these never are.
size_t tile_width_for(size_t width) {
  return width % kTileUnit == 0 ? width : raw::round_up((width + 1) / 2, kTileUnit);
}

// With two, each sample is predicted from the last of its colour. darktable refuses them in a tile
// that has only one column inside the image.
size_t components_for(const raw::Frame& frame) {
  return frame.format.is_mono() || frame.width % tile_width_for(frame.width) == 1 ? 1 : 2;
}

raw::RowLoop word_reader(const raw::Frame& frame, const raw::Crop& crop, unsigned junk_bits) {
  const raw::Layout& words =
      raw::layout_named(std::endian::native == std::endian::big ? "16be" : "16le");
  return {frame, crop, raw::cropped(frame, crop, words),
          raw::make_unpack_kernel(frame, words, junk_bits)};
}

unsigned depth_to_hold(uint16_t bits_in_use) {
  return static_cast<unsigned>(raw::round_up(16 - std::countr_zero(bits_in_use), 2));
}

// Returns the bits that any of the words has set. `count` is a multiple of kTileUnit.
uint16_t narrow(const uint16_t* words, size_t count, unsigned depth, uint16_t* samples) {
  // Given a plain loop, GCC widens each word to shift it.
  using Block = uint16_t __attribute__((vector_size(16)));
  constexpr size_t kLanes = sizeof(Block) / sizeof(uint16_t);
  const auto shift = static_cast<uint16_t>(16 - depth);
  Block in_use{};
#pragma GCC unroll 4
  for (size_t x = 0; x < count; x += kLanes) {
    Block block;
    std::memcpy(&block, words + x, sizeof(block));
    in_use |= block;
    block >>= shift;
    std::memcpy(samples + x, &block, sizeof(block));
  }
  uint16_t all = 0;
  for (size_t i = 0; i < kLanes; i++)
    all |= in_use[i];
  return all;
}

}  // namespace

size_t Tiles::total_bytes() const {
  size_t bytes = 0;
  for (const std::span tile : coded)
    bytes += tile.size();
  return bytes;
}

TileCoder::TileCoder(const raw::Frame& frame, const raw::Crop& crop, unsigned junk_bits,
                     size_t threads)
    : reader_(word_reader(frame, crop, junk_bits)),
      tiles_{.width = tile_width_for(reader_.output().width), .height = kTileHeight},
      shape_{.width = tiles_.width / components_for(reader_.output()),
             .height = kTileHeight,
             .components = components_for(reader_.output())},
      padded_width_(raw::round_up(reader_.output().width, tiles_.width)),
      tile_rows_((reader_.output().height + kTileHeight - 1) / kTileHeight),
      bands_(std::clamp<size_t>(threads, 1, tile_rows_)),
      workers_(bands_.size()) {
  reader_.set_bands(bands_.size());
  for (Band& band : bands_)
    band.rows.resize(padded_width_ * kTileHeight + raw::kWriteSlack);
}

// Tiles reach beyond the image. What lies there repeats, so that it costs little.
void TileCoder::unpack_row(const raw::Source& source, size_t y, size_t band, uint16_t* row) {
  const raw::Frame& frame = reader_.output();
  if (y >= frame.height) {
    std::fill_n(row, padded_width_, 0);
    return;
  }
  reader_.read_row(source, y, band, reinterpret_cast<uint8_t*>(row));
  for (size_t x = frame.width; x < padded_width_; x++)
    row[x] = row[x - std::min(x, shape_.components)];
}

uint16_t TileCoder::fit_codes(const raw::Source& source) {
  Band& band = bands_.front();
  raw::jpeg::Shape whole = shape_;
  whole.width = padded_width_ / shape_.components;
  whole.height = reader_.output().height;
  uint16_t bits_in_use = 0;
  size_t rows_read = 0;
  const auto read = [&](size_t y, uint16_t* samples) {
    // Rows of red and of blue take turns, whatever the distance between those asked for.
    const size_t row = std::min(y / 2 * 2 + rows_read++ % 2, whole.height - 1);
    unpack_row(source, row, 0, band.rows.data());
    bits_in_use |= narrow(band.rows.data(), padded_width_, shape_.precision, samples);
  };
  raw::jpeg::Tally tally{};
  band.writer.tally(whole, read, kTalliedRows, tally);
  book_.fit(tally, shape_.precision);
  headers_.clear();
  headers_.append_marker(raw::jpeg::kStartOfImage);
  raw::jpeg::write_headers(shape_, book_, headers_);
  return bits_in_use;
}

void TileCoder::encode_tile_row(const raw::Source& source, size_t top, size_t band) {
  Band& own = bands_[band];
  for (size_t y = 0; y < kTileHeight; y++)
    unpack_row(source, top + y, band, &own.rows[y * padded_width_]);
  for (size_t left = 0; left < padded_width_; left += tiles_.width) {
    const auto read = [&](size_t y, uint16_t* samples) {
      own.bits_in_use |=
          narrow(&own.rows[y * padded_width_ + left], tiles_.width, shape_.precision, samples);
    };
    own.output.append(headers_.bytes());
    own.writer.write(shape_, book_, std::cref(read), 0, kTileHeight, own.output);
    own.output.append_marker(raw::jpeg::kEndOfImage);
    own.tile_ends.push_back(own.output.bytes().size());
  }
}

uint16_t TileCoder::encode_bands(const raw::Source& source) {
  workers_.run([&](size_t band) {
    Band& own = bands_[band];
    own.output.clear();
    own.tile_ends.clear();
    own.bits_in_use = 0;
    own.fault = nullptr;
    try {
      const size_t end = tile_rows_ * (band + 1) / bands_.size();
      for (size_t row = tile_rows_ * band / bands_.size(); row < end; row++)
        encode_tile_row(source, row * kTileHeight, band);
    } catch (...) {
      own.fault = std::current_exception();
    }
  });
  uint16_t bits_in_use = 0;
  tiles_.coded.clear();
  for (const Band& band : bands_) {
    if (band.fault)
      std::rethrow_exception(band.fault);
    bits_in_use |= band.bits_in_use;
    size_t start = 0;
    for (const size_t end : band.tile_ends) {
      tiles_.coded.push_back(band.output.bytes().subspan(start, end - start));
      start = end;
    }
  }
  return bits_in_use;
}

// The tallied rows nearly always show the depth, so a frame is seldom coded twice.
const Tiles& TileCoder::encode(const raw::Source& source, unsigned least_depth) {
  unsigned needed = least_depth;
  do {
    tiles_.depth = shape_.precision = needed;
    needed = depth_to_hold(fit_codes(source));
    if (needed <= tiles_.depth)
      needed = depth_to_hold(encode_bands(source));
  } while (needed > tiles_.depth);
  return tiles_;
}

}  // namespace bayerpacked::dng
