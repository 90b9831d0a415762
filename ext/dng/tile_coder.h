// SPDX-License-Identifier: LGPL-2.1-or-later
// A frame as a DNG's tiles, each a lossless JPEG.
#pragma once

#include <exception>

#include "filter/workers.h"
#include "raw/jpeg/encoder.h"
#include "raw/rows/row_loop.h"

namespace bayerpacked::dng {

struct Tiles {
  [[nodiscard]] size_t total_bytes() const;

  size_t width = 0;
  size_t height = 0;
  unsigned depth = 0;
  std::vector<std::span<uint8_t>> coded{};  // row by row
};

class TileCoder {
 public:
  TileCoder(const raw::Frame& frame, const raw::Crop& crop, unsigned junk_bits, size_t threads);

  // To a window of the same size and Bayer order.
  void pan(const raw::Crop& crop) { reader_.pan(crop); }

  // At the least even depth, from `least_depth`, that holds every sample's bits. The result lasts
  // until the next call.
  const Tiles& encode(const raw::Source& source, unsigned least_depth);

 private:
  // What one thread has.
  struct Band {
    std::vector<uint16_t> rows;  // one row of tiles, with each sample at the top of its word
    raw::jpeg::ScanWriter writer;
    raw::jpeg::Output output;
    std::vector<size_t> tile_ends;
    uint16_t bits_in_use = 0;
    std::exception_ptr fault;
  };

  void unpack_row(const raw::Source& source, size_t y, size_t band, uint16_t* row);
  // These return the bits that any word which they read has set.
  uint16_t fit_codes(const raw::Source& source);
  uint16_t encode_bands(const raw::Source& source);
  void encode_tile_row(const raw::Source& source, size_t top, size_t band);

  raw::RowLoop reader_;
  Tiles tiles_;
  raw::jpeg::Shape shape_;  // of a tile
  size_t padded_width_;
  size_t tile_rows_;
  raw::jpeg::CodeBook book_;
  raw::jpeg::Output headers_;
  std::vector<Band> bands_;
  Workers workers_;
};

}  // namespace bayerpacked::dng
