// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/format/format.h"

#include <array>

namespace bayerpacked::raw {

std::string_view order_name(Order order) {
  constexpr std::array<std::string_view, 5> kNames{"bggr", "gbrg", "grbg", "rggb", "y"};
  return kNames.at(static_cast<size_t>(order));
}

Order order_at(Order order, size_t x, size_t y) {
  if (order == Order::mono)
    return order;
  return static_cast<Order>(static_cast<size_t>(order) ^ (x % 2) ^ (y % 2 * 2));
}

Colour colour_at(Order order, size_t x, size_t y) {
  switch (order_at(order, x, y)) {
    case Order::rggb:
      return Colour::red;
    case Order::bggr:
      return Colour::blue;
    default:
      return Colour::green;
  }
}

std::string Format::name() const { return std::string(order_name(order)).append(layout->name); }

const std::vector<Format>& formats() {
  static const std::vector<Format> all = [] {
    std::vector<Format> list;
    for (const Layout& layout : layouts()) {
      for (const Order order : {Order::bggr, Order::gbrg, Order::grbg, Order::rggb, Order::mono}) {
        if (order != Order::mono || !layout.packing->full_green)
          list.push_back({order, &layout});
      }
    }
    return list;
  }();
  return all;
}

std::vector<const Layout*> plain_layouts_for(unsigned depth) {
  std::vector<const Layout*> list;
  for (const Layout& layout : layouts()) {
    if (layout.is_plain() && (layout.depth == 16 || layout.depth == depth || layout.depth == 8))
      list.push_back(&layout);
  }
  return list;
}

}  // namespace bayerpacked::raw
