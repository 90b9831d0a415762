// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <span>

#include "raw/format/geometry.h"

namespace bayerpacked::raw {

using Bytes = std::span<const uint8_t>;

// A frame to be read. Its buffer may be in several pieces, which count as if joined.
struct Source {
  std::span<const Bytes> pieces;
  Rows rows;
  // Possibly uncached, as a device's memory often is. Each byte is then read once, in order.
  bool read_once = false;

  // From `offset` to the end of its piece or of the last row, whichever is first.
  [[nodiscard]] Bytes contiguous_from(size_t offset) const;
  void copy(size_t offset, size_t bytes, uint8_t* target) const;
};

}  // namespace bayerpacked::raw
