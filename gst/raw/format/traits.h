// SPDX-License-Identifier: LGPL-2.1-or-later
// What a name says in so many letters, even if it is no format's name.
#pragma once

#include <optional>

#include "raw/format/format.h"

namespace bayerpacked::raw {

struct Traits {
  // Those that the name leaves possible: none if it contradicts itself.
  std::vector<Order> orders{Order::bggr, Order::gbrg, Order::grbg, Order::rggb, Order::mono};
  std::optional<unsigned> depth;

  [[nodiscard]] bool allow(Format format) const;
};

Traits traits_stated_in(std::string_view name);

}  // namespace bayerpacked::raw
