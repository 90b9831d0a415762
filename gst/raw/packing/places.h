// SPDX-License-Identifier: LGPL-2.1-or-later
// A layout's bits as the scalar kernels take them.
#pragma once

#include <bit>

#include "raw/format/fields.h"

namespace bayerpacked::raw {

// How one place of a group gets to the top of a word: four bytes, rotated right and masked.
struct Place {
  enum Kind : uint8_t { little, big, beside_high_byte };

  static constexpr std::endian order_of(Kind kind) {
    return kind == big ? std::endian::big : std::endian::little;
  }

  Kind kind;
  unsigned offset;
  unsigned rotation;
  uint32_t mask;
  ptrdiff_t high_byte = 0;  // from `offset`
};

Place place_of(const SampleFields& sample);

}  // namespace bayerpacked::raw
