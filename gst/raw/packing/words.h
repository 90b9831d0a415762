// SPDX-License-Identifier: LGPL-2.1-or-later
// Conversions between plain layouts, by ORC.
#pragma once

#include "raw/rows/kernel.h"

namespace bayerpacked::raw {

// Words must be at even addresses.
class WordConverter {
 public:
  WordConverter(const Layout& input, const Layout& output, unsigned junk_bits = 0);

  void convert(const uint8_t* source, size_t count, uint8_t* target) const;

 private:
  const Layout* input_;
  const Layout* output_;
  int up_;
};

// Presents any plain layout as the little-endian words that vector kernels load.
class WordReader {
 public:
  explicit WordReader(const Layout& input);

  // Points into `row` where it can, and into `spare` where it had to convert.
  const uint8_t* words(const uint8_t* row, size_t first, size_t count, RunWords& spare) const;
  // The shift that brings one of those words' samples to the top.
  [[nodiscard]] int up() const;

 private:
  const Layout* input_;
  WordConverter converter_;
};

}  // namespace bayerpacked::raw
