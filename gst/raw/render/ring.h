// SPDX-License-Identifier: LGPL-2.1-or-later
// The latest few rows that a stage has made, mirrored at the frame's sides for those who read them.
#pragma once

#include <vector>

#include "raw/contract.h"
#include "raw/format/format.h"
#include "raw/render/row.h"

namespace bayerpacked::raw {

class Ring {
 public:
  // Rows of `width` pixels, with `mirrored_columns` more on each side.
  Ring(RowFormat format, ptrdiff_t rows, ptrdiff_t width, ptrdiff_t mirrored_columns);
  Ring(const Ring&) = delete;
  Ring& operator=(const Ring&) = delete;

  [[nodiscard]] bool has_cells() const { return has_cells_; }

  // Rows are added in order, and each takes the place of the oldest.
  const WritableRow& add(ptrdiff_t y) {
    newest_ = y;
    newest_slot_ = has_cells_ ? y % size_ : newest_slot_ + 1 == size_ ? 0 : newest_slot_ + 1;
    return writable_[newest_slot_];
  }

  // Row `y`, with the others that the ring holds before and after it.
  [[nodiscard]] const Row* const* around(ptrdiff_t y) const {
    BAYERPACKED_EXPECT(y <= newest_ && y > newest_ - size_);
    return &in_order_[size_ + newest_slot_ + y - newest_];
  }

  // Fills the columns past the sides of a finished row. `colour_parity` is that of its red or blue
  // pixels.
  void mirror(const WritableRow& row, size_t colour_parity) const {
    Lane* lanes = row[0];
    for (const auto& [outside, inside] : reflections_[colour_parity])
      lanes[outside] = lanes[inside];
  }

 private:
  struct alignas(64) Block : std::array<Lane, kMaxLanes> {};

  // In lanes from the start of a row's first plane.
  struct Reflection {
    int32_t outside;
    int32_t inside;
  };

  void add_reflection(RowFormat format, ptrdiff_t outside, ptrdiff_t inside);

  bool has_cells_;   // then each two slots share their lanes
  ptrdiff_t pitch_;  // in lanes, from plane to plane
  std::vector<Block> blocks_;
  std::vector<WritableRow> writable_;
  std::vector<Row> slots_;
  std::vector<const Row*> in_order_;  // the slots twice over, so that no window wraps
  ptrdiff_t size_;
  ptrdiff_t newest_ = 0;
  ptrdiff_t newest_slot_ = 0;
  std::array<std::vector<Reflection>, 2> reflections_;  // by colour parity
};

}  // namespace bayerpacked::raw
