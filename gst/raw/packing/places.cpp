// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/packing/places.h"

#include <algorithm>
#include <optional>

#include "raw/error.h"

namespace bayerpacked::raw {
namespace {

// The one kind that moves bits from `positions` (8 * byte + bit) to the word's, from `top` down.
std::optional<Place> run_of(Place::Kind kind, std::span<const unsigned> positions, unsigned top) {
  const unsigned offset = *std::min_element(positions.begin(), positions.end()) / 8;
  const auto in_four = [&](unsigned position) {
    const unsigned byte = position / 8 - offset;
    return 8 * (kind == Place::big ? 3 - byte : byte) + position % 8;
  };
  Place place{kind, offset, (in_four(positions[0]) - top) % 32, 0};
  for (unsigned i = 0; i < positions.size(); i++) {
    if (positions[i] / 8 > offset + 3 || in_four(positions[i]) != in_four(positions[0]) - i)
      return std::nullopt;
    place.mask |= 1U << (top - i);
  }
  return place;
}

}  // namespace

Place place_of(const SampleFields& sample) {
  std::vector<unsigned> positions;
  for (const Field& field : {sample.high, sample.low}) {
    for (unsigned bit = field.shift; bit < field.shift + std::popcount(field.mask); bit++)
      positions.push_back(8 * (bit < 8 ? field.first : field.second) + 7 - bit % 8);
  }
  std::optional<Place> place = run_of(Place::little, positions, 15);
  place = place ? place : run_of(Place::big, positions, 15);
  if (!place && sample.high.shift == 0) {
    place = run_of(Place::beside_high_byte, std::span(positions).subspan(8), 7);
    if (place)
      place->high_byte =
          static_cast<ptrdiff_t>(sample.high.first) - static_cast<ptrdiff_t>(place->offset);
  }
  if (!place)
    throw Error("A layout's bits are too scattered for the scalar kernel");
  return *place;
}

}  // namespace bayerpacked::raw
