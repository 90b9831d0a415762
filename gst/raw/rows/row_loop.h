// SPDX-License-Identifier: LGPL-2.1-or-later
// Takes a kernel over the rows of a frame, and keeps it within both buffers.
#pragma once

#include "raw/format/source.h"
#include "raw/rows/kernel.h"

namespace bayerpacked::raw {

// Room for the output's rows, each `stride` long. What a row leaves of that is zeroed.
struct Target {
  uint8_t* data;
  size_t stride;
};

class RunWriter;

class RowLoop {
 public:
  // `output` must be what cropped() makes of `input` and `crop`.
  RowLoop(const Frame& input, const Crop& crop, const Frame& output,
          std::shared_ptr<const Kernel> kernel);

  [[nodiscard]] const Frame& input() const { return input_; }
  [[nodiscard]] const Frame& output() const { return output_; }
  [[nodiscard]] const Kernel& kernel() const { return *kernel_; }

  // To a window of the same size and Bayer order.
  void pan(const Crop& crop);

  // Divides frames into bands of rows, which may be converted at the same time.
  void set_bands(size_t bands);
  [[nodiscard]] size_t bands() const { return staged_rows_.size(); }

  void convert(const Source& source, const Target& target, size_t band = 0);

  // For work that needs neighbouring rows: any row, from any band, to room that has kWriteSlack
  // more than the row takes.
  void read_row(const Source& source, size_t y, size_t band, uint8_t* row);
  // Asks for the bytes of some pixels of a row ahead of their use.
  void prefetch(const Source& source, size_t y, size_t first, size_t count) const;
  // Where a row lies, for prefetching. It is empty past the source's first piece.
  [[nodiscard]] Bytes bytes_of_row(const Source& source, size_t y) const;
  // The first row of a band, and the one after its last.
  [[nodiscard]] std::pair<size_t, size_t> rows_of(size_t band) const;

  // Whether convert_in_place() can write rows of `stride` from the start of the source's buffer.
  [[nodiscard]] bool fits_in_place(const Rows& rows, size_t buffer_bytes, size_t stride) const;
  void convert_in_place(const Source& source, const Target& target, size_t band = 0);

 private:
  // `in_one_run` needs room for the kernel to overshoot the row, and leaves the writer behind.
  void convert_row(const Source& source, size_t y, size_t stride, size_t band, RunWriter& writer,
                   bool in_one_run = false);

  Frame input_;
  Crop crop_;
  Frame output_;
  std::shared_ptr<const Kernel> kernel_;
  size_t run_pixels_;
  size_t run_input_bytes_;
  size_t run_output_bytes_;
  size_t output_row_bytes_;
  std::vector<std::vector<uint8_t>> staged_rows_;
};

}  // namespace bayerpacked::raw
