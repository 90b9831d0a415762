// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "raw/format/layout.h"

namespace bayerpacked::raw::simd {

// What remains to be done to samples at the top of little-endian words to get a plain layout.
enum class Finish : uint8_t { nothing, shift_and_order, narrow };

struct Output {
  explicit Output(const Layout& layout)
      : down(static_cast<int>(16 - layout.depth)), swap(layout.coding() == Coding::big_endian) {
    if (layout.coding() == Coding::byte)
      finish = Finish::narrow;
    else if (down != 0 || swap)
      finish = Finish::shift_and_order;
  }

  int down;
  bool swap;
  Finish finish = Finish::nothing;
};

}  // namespace bayerpacked::raw::simd
