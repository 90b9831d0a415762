// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/format/source.h"

#include <algorithm>
#include <cstring>

namespace bayerpacked::raw {

Bytes Source::contiguous_from(size_t offset) const {
  const size_t left = rows.end - offset;
  for (const Bytes piece : pieces) {
    if (offset < piece.size())
      return piece.subspan(offset, std::min(left, piece.size() - offset));
    offset -= piece.size();
  }
  return {};
}

void Source::copy(size_t offset, size_t bytes, uint8_t* target) const {
  for (const Bytes piece : pieces) {
    if (offset >= piece.size()) {
      offset -= piece.size();
      continue;
    }
    const size_t part = std::min(bytes, piece.size() - offset);
    std::memcpy(target, &piece[offset], part);
    target += part;
    bytes -= part;
    offset = 0;
  }
}

}  // namespace bayerpacked::raw
