// SPDX-License-Identifier: LGPL-2.1-or-later
// The reverse of FrameEncoder.
#pragma once

#include "raw/jpeg/decoder.h"
#include "raw/jpeg/frame_label.h"
#include "raw/rows/row_loop.h"

namespace bayerpacked::raw::jpeg {

// It refers to the bytes that it was made from.
class RecordedFrame {
 public:
  // Throws Error unless the file is whole. It then has a bit at least for each sample of the frame.
  explicit RecordedFrame(std::span<const uint8_t> file);

  [[nodiscard]] const FrameLabel& label() const { return label_; }

  // With a band for each decoder. Throws Error for codes that make no sense.
  void decode(const Target& target, std::span<Decoder> decoders, const RunBands& run) const;

 private:
  void put_row(size_t y, std::span<const uint16_t> samples, const Target& target) const;

  FrameLabel label_;
  Stream stream_;
};

}  // namespace bayerpacked::raw::jpeg
