// SPDX-License-Identifier: LGPL-2.1-or-later
// What sets one frame filter apart from another. GstBayerFilter does all the rest.
#pragma once

#include "glue/input.h"
#include "raw/rows/kernel.h"

namespace bayerpacked {

// The properties that negotiation and geometry depend on. Each element exposes some of them.
struct FilterSettings {
  InputSettings input{};
  std::optional<std::string> input_format_text{};
  std::string input_format_fault{};  // why that text names no format
  unsigned junk_bits = 0;
  raw::Crop crop{};
  unsigned stride_align = 1;
  unsigned threads = 1;

  bool operator==(const FilterSettings&) const = default;
};

class Operation {
 public:
  Operation() = default;
  Operation(const Operation&) = delete;
  Operation& operator=(const Operation&) = delete;
  virtual ~Operation() = default;

  // What input with this label can become, best first. Empty if it is not accepted.
  [[nodiscard]] virtual std::vector<const raw::Layout*> outputs(
      const Label& label, const FilterSettings& settings) const = 0;
  [[nodiscard]] virtual std::unique_ptr<raw::Kernel> make_kernel(
      const raw::Frame& input, const raw::Layout& output, const FilterSettings& settings) = 0;
  // Whether output in the input's own format would be a mere copy.
  [[nodiscard]] virtual bool keeps_samples(const FilterSettings& /*settings*/) const {
    return false;
  }
  // Called with each frame before its rows are converted.
  virtual void prepare(const raw::Frame& /*input*/, const raw::Source& /*source*/) {}
  // Called when the stream ends.
  virtual void reset() {}
};

}  // namespace bayerpacked
