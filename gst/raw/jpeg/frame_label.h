// SPDX-License-Identifier: LGPL-2.1-or-later
// The segments of our own that say what raw frame a JPEG holds. docs/recording.md has their bytes.
#pragma once

#include <string>

#include "raw/format/geometry.h"
#include "raw/jpeg/encoder.h"

namespace bayerpacked::raw::jpeg {

// Runs job(band) for each band, perhaps at once, and throws what any of them throws.
using RunBands = std::function<void(const std::function<void(size_t band)>& job)>;

struct FrameLabel {
  // The frame's row that the JPEG's holds. A mosaic has its even rows first, and then its odd ones.
  [[nodiscard]] size_t frame_row(size_t y) const {
    y %= frame.height;
    const size_t even_rows = (frame.height + 1) / 2;
    return frame.format.is_mono() ? y : y < even_rows ? 2 * y : 2 * (y - even_rows) + 1;
  }

  Frame frame;  // in words of the samples' own depth, or in bytes
  // Whether the JPEG has the picture twice: its high bytes, and below them its low ones.
  bool splits_bytes = false;
  std::string meta{};
};

const Layout& own_layout(unsigned depth);

// With the start of the image, and room for the checksum.
void write_label(const FrameLabel& label, Output& out);
// Fills that in, once the file is whole.
void seal(std::span<uint8_t> file);

// Throws Error unless the file is ours, of a version that we know, and as it was sealed.
FrameLabel read_label(std::span<const uint8_t> file);

}  // namespace bayerpacked::raw::jpeg
