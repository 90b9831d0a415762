// SPDX-License-Identifier: LGPL-2.1-or-later
// What to suggest for a name that is no format's.
#pragma once

#include "raw/format/format.h"

namespace bayerpacked::raw {

struct Alias {
  std::string name;
  Format format;
};

// Never suggests another order, depth or greyness than `name` states.
std::string hint_for(std::string_view name, std::span<const Alias> aliases);

}  // namespace bayerpacked::raw
