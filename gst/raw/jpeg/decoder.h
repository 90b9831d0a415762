// SPDX-License-Identifier: LGPL-2.1-or-later
// Decodes the rows of lossless JPEGs.
#pragma once

#include <functional>
#include <memory>

#include "raw/jpeg/stream.h"

namespace bayerpacked::raw::jpeg {

// One restart interval of a stream.
struct Piece {
  const Stream* stream;
  size_t interval = 0;
};

// `piece` counts in the list, and `y` in its stream. The samples are below 2^precision, and last
// until the call returns.
using RowSink = std::function<void(size_t piece, size_t y, std::span<const uint16_t> row)>;

// For one thread.
class Decoder {
 public:
  Decoder();
  Decoder(Decoder&& other) noexcept;
  ~Decoder();

  // Each code must be read before the next can be found, so give it many pieces, such as all of a
  // picture's tiles: it works on four of one shape at once. The rows of different pieces thus come
  // mixed. Throws Error for damaged ones.
  void decode(std::span<const Piece> pieces, const RowSink& sink);

  struct Lane;

 private:
  std::unique_ptr<Lane[]> lanes_;
};

}  // namespace bayerpacked::raw::jpeg
