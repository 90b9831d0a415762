// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>
#include <vector>

#include "raw/format/layout.h"

namespace bayerpacked::raw {

// Bit 0 flips with a step to the right and bit 1 with a step down.
enum class Order : uint8_t { bggr, gbrg, grbg, rggb, mono };
enum class Colour : uint8_t { red, green, blue };

std::string_view order_name(Order order);
// The order of a frame that starts at (x, y) of this one.
Order order_at(Order order, size_t x, size_t y);
// A mono sensor counts as green.
Colour colour_at(Order order, size_t x, size_t y);

struct Format {
  Order order;
  const Layout* layout;

  bool operator==(const Format&) const = default;
  [[nodiscard]] bool is_mono() const { return order == Order::mono; }
  // As in caps, such as rggb12p.
  [[nodiscard]] std::string name() const;
};

// In order of preference.
const std::vector<Format>& formats();

// What samples of `depth` bits can be unpacked to, least lossy first.
std::vector<const Layout*> plain_layouts_for(unsigned depth);

}  // namespace bayerpacked::raw
