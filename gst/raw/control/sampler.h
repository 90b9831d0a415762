// SPDX-License-Identifier: LGPL-2.1-or-later
// Takes the statistics of frames in any layout.
#pragma once

#include "raw/control/statistics.h"
#include "raw/rows/row_loop.h"

namespace bayerpacked::raw {

class DecompandCurve;

class StatisticsSampler {
 public:
  explicit StatisticsSampler(const Frame& frame, const Crop& crop = {}, unsigned junk_bits = 0);

  // These are of the cropped frame. The format has the sensor's layout.
  [[nodiscard]] Format format() const { return whole_.format; }
  [[nodiscard]] size_t width() const { return reader_.output().width; }
  [[nodiscard]] size_t height() const { return reader_.output().height; }
  [[nodiscard]] bool is_empty() const { return width() < 2 || height() < 2; }

  [[nodiscard]] const Frame& uncropped() const { return reader_.input(); }
  [[nodiscard]] const Crop& crop() const { return crop_; }

  // To a window of the same size and Bayer order.
  void pan(const Crop& crop) { reader_.pan(crop_ = crop); }

  // From now on, samples are the light that this curve gives their codes. It may be null.
  void decompand_by(const DecompandCurve* curve) { curve_ = curve; }
  // Multiplies that light. sample() keeps its result at a zoom of 1 meanwhile.
  void magnify(double zoom) { zoom_ = zoom; }
  // Does both to samples that have been read as codes.
  void to_light(std::span<uint16_t> samples) const;

  // Each result lasts until the next call of its kind.
  const Statistics& sample(const Source& source);
  const Statistics& sample(const Source& source, const Region& region);

  // The brightest cell of any patch that is at least 8 pixels wide, so not a star or a hot pixel.
  // It reads a few hundred rows, so the answer is kept until forget_patch().
  Cell brightest_patch(const Source& source);
  void forget_patch() { brightest_patch_.reset(); }
  // Where the last one found lies.
  [[nodiscard]] const Region& patch_region() const { return patch_region_; }

  // Row y + half, little-endian. It lasts until the next call with that `half`, which is 0 or 1.
  const uint16_t* read_row(const Source& source, size_t y, size_t half);
  // For prefetching.
  [[nodiscard]] Bytes bytes_of_row(const Source& source, size_t y) const {
    return reader_.bytes_of_row(source, y);
  }

 private:
  void read_cells(const Source& source, const Region& region, Statistics& statistics);
  Cell find_brightest_patch(const Source& source);

  Crop crop_;
  RowLoop reader_;
  std::array<std::vector<uint16_t>, 2> rows_;
  Statistics whole_;
  Statistics part_;
  Statistics magnified_;
  const DecompandCurve* curve_ = nullptr;
  double zoom_ = 1;
  std::optional<Cell> brightest_patch_;
  Region patch_region_;
};

}  // namespace bayerpacked::raw
