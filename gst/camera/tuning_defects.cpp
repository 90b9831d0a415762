// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads bayerpacked.defects, which bayercalibrate writes.
#include "camera/tuning_entries.h"
#include "raw/control/defect_map.h"

namespace bayerpacked {
namespace {

std::vector<Json> items_of(const Json& entry, const char* member) {
  const std::optional<Json> list = entry.find(member);
  return list ? list->items() : std::vector<Json>();
}

ptrdiff_t place_in(const Json& number, ptrdiff_t side) {
  return std::lround(number.number(0, static_cast<double>(side - 1)));
}

}  // namespace

std::shared_ptr<const raw::DefectMap> defects_in(const Json& root) {
  const std::optional<Json> entry = algorithm(root, "bayerpacked.defects");
  if (!entry)
    return nullptr;
  auto map = std::make_shared<raw::DefectMap>();
  map->width = std::lround(entry->at("width").number(1, INT32_MAX));
  map->height = std::lround(entry->at("height").number(1, INT32_MAX));
  const std::vector<Json> pairs = items_of(*entry, "pixels");
  if (pairs.size() % 2 != 0)
    throw raw::Error(entry->name(), ".pixels has ", pairs.size(), " numbers, but takes x, y pairs");
  for (size_t i = 0; i < pairs.size(); i += 2)
    map->pixels.push_back({place_in(pairs[i + 1], map->height), place_in(pairs[i], map->width)});
  for (const Json& column : items_of(*entry, "columns"))
    map->columns.push_back(place_in(column, map->width));
  for (const Json& row : items_of(*entry, "rows"))
    map->rows.push_back(place_in(row, map->height));
  map->sort();
  return map;
}

}  // namespace bayerpacked
