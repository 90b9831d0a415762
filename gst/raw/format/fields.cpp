// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/format/fields.h"

namespace bayerpacked::raw {
namespace {

Field field_of(const Layout& layout, unsigned index, unsigned top_bit, unsigned bits) {
  const unsigned top = layout.packing->bit_position(layout.depth, index, top_bit);
  const unsigned bottom = layout.packing->bit_position(layout.depth, index, top_bit + 1 - bits);
  return {top / 8, bottom / 8, 7 - top % 8, static_cast<uint8_t>(0xff00 >> bits)};
}

}  // namespace

SampleFields Group::at(size_t index) const {
  SampleFields sample = samples[index % samples.size()];
  const auto start = static_cast<unsigned>(index / samples.size() * bytes);
  for (Field* field : {&sample.high, &sample.low}) {
    field->first += start;
    field->second += start;
  }
  return sample;
}

Group stored_group(const Layout& layout) {
  const unsigned count =
      layout.packing->full_green ? layout.group_pixels / 2 * 3 : layout.group_pixels;
  Group group{.samples = {}, .bytes = layout.group_bytes};
  for (unsigned index = 0; index < count; index++) {
    const Field high = field_of(layout, index, layout.depth - 1, 8);
    const Field low = layout.depth > 8 ? field_of(layout, index, layout.depth - 9, layout.depth - 8)
                                       : Field{high.first, high.first, 0, 0};
    group.samples.push_back({high, low});
  }
  return group;
}

Group pixel_group(const Layout& layout, Colour first) {
  Group stored = stored_group(layout);
  if (!layout.packing->full_green)
    return stored;
  Group pixels{.samples = {}, .bytes = stored.bytes};
  for (size_t index = 0; index < stored.samples.size(); index++) {
    if (!is_extra_green(index, first))
      pixels.samples.push_back(stored.samples[index]);
  }
  return pixels;
}

}  // namespace bayerpacked::raw
