// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/jpeg/frame_decoder.h"

#include <algorithm>

#include "raw/error.h"
#include "raw/simd/clones.h"

namespace bayerpacked::raw::jpeg {
namespace {

// Calls put(x, sample) for each pixel of the frame's row.
template <typename Put>
BAYERPACKED_CLONED void in_frame_order(std::span<const uint16_t> samples, bool is_mono, Put put) {
  const size_t width = samples.size();
  const uint16_t* even = samples.data();
  if (is_mono) {
    for (size_t x = 0; x < width; x++)
      put(x, even[x]);
    return;
  }
  const uint16_t* odd = even + (width + 1) / 2;
  for (size_t i = 0; i < width / 2; i++) {
    put(2 * i, even[i]);
    put(2 * i + 1, odd[i]);
  }
  if (width % 2 != 0)
    put(width - 1, even[width / 2]);
}

}  // namespace

RecordedFrame::RecordedFrame(std::span<const uint8_t> file)
    : label_(read_label(file)), stream_(file) {
  const Shape& shape = stream_.shape;
  const Frame& frame = label_.frame;
  if (shape.components != 1 || shape.width != frame.width ||
      shape.height != frame.height * (label_.splits_bytes ? 2 : 1) ||
      shape.precision > frame.format.layout->depth) {
    throw Error("The label says ", frame.description(), ", but the JPEG has ", shape.components,
                " component(s) of ", shape.width, "x", shape.height, " at ", shape.precision,
                " bits");
  }
}

void RecordedFrame::put_row(size_t y, std::span<const uint16_t> samples,
                            const Target& target) const {
  const Frame& frame = label_.frame;
  const bool is_mono = frame.format.is_mono();
  const unsigned shift = (frame.format.layout->depth - stream_.shape.precision) & 15;
  uint8_t* row = target.data + label_.frame_row(y) * target.stride;
  if (y < frame.height)
    std::fill(row + frame.row_bytes(), row + target.stride, 0);
  if (label_.splits_bytes) {
    uint8_t* bytes = row + (y < frame.height ? 1 : 0);
    in_frame_order(samples, is_mono, [bytes](size_t x, uint16_t sample) {
      bytes[2 * x] = static_cast<uint8_t>(sample);
    });
  } else if (frame.format.layout->is_words()) {
    in_frame_order(samples, is_mono, [row, shift](size_t x, uint16_t sample) {
      auto word = static_cast<uint16_t>(sample << shift);
      word = std::endian::native == std::endian::big ? __builtin_bswap16(word) : word;
      std::memcpy(row + 2 * x, &word, sizeof(word));
    });
  } else {
    in_frame_order(samples, is_mono, [row, shift](size_t x, uint16_t sample) {
      row[x] = static_cast<uint8_t>(sample << shift);
    });
  }
}

void RecordedFrame::decode(const Target& target, std::span<Decoder> decoders,
                           const RunBands& run) const {
  const size_t count = stream_.intervals.size();
  run([&](size_t band) {
    std::vector<Piece> pieces;
    for (size_t i = count * band / decoders.size(); i < count * (band + 1) / decoders.size(); i++)
      pieces.push_back({&stream_, i});
    decoders[band].decode(pieces,
                          [&](size_t /*piece*/, size_t y, std::span<const uint16_t> samples) {
                            put_row(y, samples, target);
                          });
  });
}

}  // namespace bayerpacked::raw::jpeg
