// SPDX-License-Identifier: LGPL-2.1-or-later
// The first stage: rows unpacked, mirrored at the frame's edges and levelled, in a ring.
#pragma once

#include "raw/develop/tone.h"
#include "raw/picture/mosaic_kernels.h"
#include "raw/rows/row_loop.h"

namespace bayerpacked::raw {

// How far past the frame's sides a row holds true values.
constexpr ptrdiff_t kBorderPairs = 6;

class Mosaic {
 public:
  // `reader` unpacks to 16le. It keeps `rows` rows, of linear light or of its square root.
  Mosaic(RowLoop& reader, size_t band, const MosaicKernels& kernels, ptrdiff_t rows, bool roots);

  // Both must last until the frame is done.
  void start_frame(const Source& source, const Tone& tone);
  // Any row, within the frame or a little outside it.
  void read(ptrdiff_t y);

  [[nodiscard]] Lane* half(ptrdiff_t y, size_t parity) { return halves_[parity].row(y); }
  [[nodiscard]] SiteRow sites(ptrdiff_t y);
  [[nodiscard]] Colour colour_at(size_t parity, ptrdiff_t y) const {
    return raw::colour_at(reader_.output().format.order, parity, y & 1);
  }
  [[nodiscard]] const MosaicKernels& kernels() const { return kernels_; }
  [[nodiscard]] ptrdiff_t pairs() const { return (width_ + 1) / 2; }
  // Stages that others take neighbours from start this far left, which keeps vectors aligned, ...
  [[nodiscard]] ptrdiff_t lead() const { return std::max(kernels_.lanes, kBorderPairs); }
  // ... and go on for this many pairs.
  [[nodiscard]] ptrdiff_t extent() const { return lead() + pairs() + kBorderPairs; }

 private:
  RowLoop& reader_;
  size_t band_;
  MosaicKernels kernels_;
  bool roots_;
  ptrdiff_t width_;
  // Each pixel past the sides, and the one that it repeats.
  std::vector<std::pair<ptrdiff_t, ptrdiff_t>> reflections_;
  Ring words_;
  std::array<Ring, 2> halves_;
  const Source* source_ = nullptr;
  std::array<RowLevels, 2> levels_{};
};

}  // namespace bayerpacked::raw
