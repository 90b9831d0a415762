// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/render/ring.h"

#include <algorithm>

#include "raw/rows/kernel.h"

namespace bayerpacked::raw {
namespace {

// Room before a plane for the widest border, and after it for kernels to overshoot. The unpacking
// kernels overshoot furthest.
constexpr ptrdiff_t kLanesBefore = 2 * kMaxLanes;
constexpr ptrdiff_t kLanesAfter = kWriteSlack / sizeof(Lane);

ptrdiff_t pitch_for(ptrdiff_t lanes) {
  const ptrdiff_t blocks = (kLanesBefore + lanes + kLanesAfter + kMaxLanes - 1) / kMaxLanes;
  // An odd number of cache lines keeps the planes in different sets of the cache.
  return (blocks | 1) * kMaxLanes;
}

}  // namespace

Ring::Ring(RowFormat format, ptrdiff_t rows, ptrdiff_t width, ptrdiff_t mirrored_columns)
    : has_cells_(format.sampling == Sampling::cells),
      pitch_(pitch_for((width + 1) / 2 * format.lanes_per_pair())),
      blocks_(rows / (has_cells_ ? 2 : 1) * format.planes() * pitch_ / kMaxLanes),
      writable_(rows),
      slots_(rows),
      size_(rows) {
  Lane* first = reinterpret_cast<Lane*>(blocks_.data()) + kLanesBefore;
  const auto planes = static_cast<ptrdiff_t>(format.planes());
  for (ptrdiff_t slot = 0; slot < rows; slot++) {
    // Planes that the format lacks point at its last one, so that no pointer is null.
    for (ptrdiff_t plane = 0; plane < std::ssize(slots_[slot]); plane++)
      slots_[slot][plane] = writable_[slot][plane] =
          first + (slot / (has_cells_ ? 2 : 1) * planes + std::min(plane, planes - 1)) * pitch_;
  }
  for (ptrdiff_t i = 0; i < 2 * rows; i++)
    in_order_.push_back(&slots_[i % rows]);
  if (format.domain == Domain::written)
    return;
  for (ptrdiff_t x = -mirrored_columns; x < 0; x++)
    add_reflection(format, x, mirrored(x, width));
  // An odd width leaves half a pair, which is completed too.
  for (ptrdiff_t x = width; x < width + width % 2 + mirrored_columns; x++)
    add_reflection(format, x, mirrored(x, width));
}

void Ring::add_reflection(RowFormat format, ptrdiff_t outside, ptrdiff_t inside) {
  for (size_t channel = 0; channel < format.channels; channel++) {
    const auto place = [&](ptrdiff_t x) {
      const size_t plane = format.sampling == Sampling::split ? plane_of(channel, x & 1) : channel;
      const ptrdiff_t lane = format.sampling == Sampling::interleaved ? x : x >> 1;
      return static_cast<int32_t>(static_cast<ptrdiff_t>(plane) * pitch_ + lane);
    };
    for (const ptrdiff_t parity : {0, 1}) {
      const bool has_every_pixel = format.sampling != Sampling::colour_sites && !has_cells_;
      if (has_every_pixel || (outside & 1) == (has_cells_ ? 0 : parity))
        reflections_.at(parity).push_back({place(outside), place(inside)});
    }
  }
}

}  // namespace bayerpacked::raw
