// SPDX-License-Identifier: LGPL-2.1-or-later
// Codes a raw frame of any layout as one grey lossless JPEG, with each colour in a quarter of it.
#pragma once

#include "raw/jpeg/frame_label.h"
#include "raw/rows/row_loop.h"

namespace bayerpacked::raw::jpeg {

class FrameEncoder {
 public:
  FrameEncoder(const Frame& input, const Crop& crop, unsigned junk_bits, size_t bands);

  [[nodiscard]] size_t bands() const { return bands_.size(); }
  void pan(const Crop& crop) { reader_.pan(crop); }

  // Returns the file's size. The bytes do not depend on the number of bands.
  size_t encode(const Source& source, std::string meta, const RunBands& run);
  void copy_to(std::span<uint8_t> file) const;

 private:
  struct Band {
    std::vector<uint16_t> words;
    ScanWriter writer{};
    Output out{};
    unsigned bits = 0;  // all that were set in the words read
    bool used_last_category = false;
  };

  void read_row(const Source& source, size_t band, size_t y, uint16_t* row);
  [[nodiscard]] unsigned precision_for(unsigned bits) const;
  void code_band(const Source& source, size_t band);
  void code(const Source& source, const RunBands& run);

  RowLoop reader_;
  FrameLabel label_;
  Shape shape_;
  CodeBook book_;
  std::vector<Band> bands_;
  Output headers_;
};

}  // namespace bayerpacked::raw::jpeg
