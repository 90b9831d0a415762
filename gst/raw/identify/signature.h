// SPDX-License-Identifier: LGPL-2.1-or-later
// Files that are not raw dumps at all.
#pragma once

#include <optional>
#include <string>

#include "raw/format/source.h"

namespace bayerpacked::raw {

// What a file that starts with these bytes is, and what to do with it.
std::optional<std::string> remark_on_signature(Bytes start);

}  // namespace bayerpacked::raw
