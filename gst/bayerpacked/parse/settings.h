// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerpackedparse's properties.
#pragma once

#include "raw/format/framing.h"

namespace bayerpacked {

struct ParseSettings {
  std::optional<std::string> format{};
  unsigned width = 0;
  unsigned height = 0;
  int rate_numerator = 25;
  int rate_denominator = 1;
  raw::FileSettings file{};
  bool check_label = true;
};

}  // namespace bayerpacked
