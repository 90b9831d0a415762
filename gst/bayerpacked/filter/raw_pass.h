// SPDX-License-Identifier: LGPL-2.1-or-later
// Converts buffers for one pair of caps and one set of properties.
#pragma once

#include "bayerpacked/filter/operation.h"
#include "bayerpacked/filter/workers.h"
#include "raw/rows/row_loop.h"

namespace bayerpacked {

enum class Route : uint8_t { passthrough, in_place, copy };

class Conversion {
 public:
  Conversion(Operation& operation, const FilterSettings& settings, const GstCaps* input,
             const GstCaps* output);

  // Checks that the buffer holds a frame, and must precede either conversion of it.
  Route accept(GstBuffer* input);
  // A warning about the accepted buffer, at most once.
  std::string new_doubt(GstBuffer* input);
  void convert(GstBuffer* input, GstBuffer* output);
  void convert_in_place(GstBuffer* buffer);

  // Whether every pixel stays where it was.
  [[nodiscard]] bool keeps_size() const { return keeps_size_; }
  [[nodiscard]] std::string description() const;

 private:
  [[nodiscard]] bool is_output_already(GstBuffer* buffer) const;
  [[nodiscard]] bool has_true_meta(GstBuffer* buffer) const;
  [[nodiscard]] bool has_zero_padding(GstBuffer* buffer) const;
  [[nodiscard]] bool can_overwrite(GstBuffer* buffer) const;

  Operation& operation_;
  Input input_;
  raw::Converter converter_;
  raw::StatedStride stride_;
  size_t output_bytes_;
  bool keeps_size_;
  bool keeps_samples_;
  Workers workers_;
  raw::Rows rows_;
  bool doubted_ = false;
};

}  // namespace bayerpacked
