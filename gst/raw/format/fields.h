// SPDX-License-Identifier: LGPL-2.1-or-later
// A packed layout's bits as shifts and masks. Scalar code and vector tables both start from these.
#pragma once

#include <vector>

#include "raw/format/format.h"

namespace bayerpacked::raw {

// Up to eight adjacent bits: they start `shift` bits below the top of byte `first` and may go on at
// the top of byte `second`.
struct Field {
  unsigned first = 0;
  unsigned second = 0;
  unsigned shift = 0;
  uint8_t mask = 0;  // as many top bits as the field has

  [[nodiscard]] bool spans_two_bytes() const { return first != second; }

  [[nodiscard]] uint8_t read(const uint8_t* group) const {
    return static_cast<uint8_t>((group[first] << 8 | group[second]) << shift >> 8 & mask);
  }
  // Into zeroed bytes.
  void write(uint8_t* group, uint8_t value) const {
    const unsigned word = (value & mask) << (8 - shift);
    group[first] |= static_cast<uint8_t>(word >> 8);
    group[second] |= static_cast<uint8_t>(word);
  }
};

// The two bytes of a sample that is shifted to the top of a word.
struct SampleFields {
  Field high;
  Field low;
};

// A sequence of samples that repeats every `bytes`.
struct Group {
  std::vector<SampleFields> samples;
  unsigned bytes = 0;

  // Sample `index` of a row, with its bytes counted from the row's start.
  [[nodiscard]] SampleFields at(size_t index) const;
};

// Every stored sample, Full-G's extra greens included.
Group stored_group(const Layout& layout);
// Of Full-G's stored samples, in a row whose first pixel has colour `first`.
inline bool is_extra_green(size_t index, Colour first) {
  return index % 3 == (first == Colour::green ? 2 : 1);
}
// The Bayer pixels of a row whose first pixel has colour `first`.
Group pixel_group(const Layout& layout, Colour first);

}  // namespace bayerpacked::raw
