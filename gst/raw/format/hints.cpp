// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/format/hints.h"

#include <algorithm>
#include <numeric>

#include "raw/error.h"
#include "raw/format/letters.h"
#include "raw/format/traits.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kMostSuggestions = 10;

size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    size_t diagonal = row[0]++;
    for (size_t i = 1; i <= to.size(); i++) {
      const size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replaced, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

// A fourcc such as pgAA states its order without spelling it out.
Traits traits_of(std::string_view name, std::span<const Alias> aliases) {
  std::vector<Order> by_fourcc;
  for (const Alias& alias : aliases) {
    if (alias.name.size() == 4 && name.starts_with(alias.name))
      by_fourcc.push_back(alias.format.order);
  }
  Traits traits = traits_stated_in(name);
  if (!by_fourcc.empty()) {
    std::erase_if(traits.orders, [&](Order order) {
      return std::find(by_fourcc.begin(), by_fourcc.end(), order) == by_fourcc.end();
    });
  }
  return traits;
}

// All that tie, with letter case as the tie-break. None if even they are mostly different.
std::vector<const Alias*> nearest_aliases(std::string_view name, const Traits& traits,
                                          std::span<const Alias> aliases) {
  const std::string upper = upper_case(name);
  std::vector<const Alias*> nearest;
  std::pair<size_t, size_t> least{name.size() * 2 / 5, SIZE_MAX};
  for (const Alias& alias : aliases) {
    const size_t extra_letters = name.size() - std::min(name.size(), alias.name.size());
    if (extra_letters > least.first || !traits.allow(alias.format))
      continue;
    const size_t in_any_case = edit_distance(upper, upper_case(alias.name));
    if (in_any_case > least.first)
      continue;
    const std::pair distance{in_any_case, edit_distance(name, alias.name)};
    if (distance < least) {
      least = distance;
      nearest.clear();
    }
    if (distance == least)
      nearest.push_back(&alias);
  }
  return nearest;
}

// An alias that spells out an order which the user did not is no reason to pick that one.
bool suggests(const Alias& alias, Format format) {
  return alias.format == format ||
         (alias.format.layout == format.layout && traits_stated_in(alias.name).orders.size() == 1);
}

}  // namespace

std::string hint_for(std::string_view name, std::span<const Alias> aliases) {
  const Traits traits = traits_of(name, aliases);
  const std::vector<const Alias*> nearest = nearest_aliases(name, traits, aliases);
  const bool only_packing_is_unknown = nearest.empty() && traits.orders.size() == 1 && traits.depth;
  std::vector<std::string> names;
  for (const Format format : formats()) {
    const bool is_near = std::any_of(nearest.begin(), nearest.end(),
                                     [&](const Alias* alias) { return suggests(*alias, format); });
    // bayer_rggb12p is nearest to GenICam's BayerRG12p, which is another packing.
    const bool is_spelled_out =
        traits.depth && upper_case(name).ends_with(upper_case(format.name()));
    if (traits.allow(format) && (is_near || is_spelled_out || only_packing_is_unknown))
      names.push_back(format.name());
  }
  if (names.empty() || names.size() > kMostSuggestions)
    return "a name is an order, a depth of 8, 10, 12, 14 or 16, and a packing (see formats.md)";
  if (names.size() > 1 || nearest.empty())
    return "it may be " + joined(names);
  const std::string& spelling = nearest.front()->name;
  return text("the nearest is \"", spelling, "\"",
              spelling == names.front() ? "" : text(" (", names.front(), ")"));
}

}  // namespace bayerpacked::raw
