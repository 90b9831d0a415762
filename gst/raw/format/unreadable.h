// SPDX-License-Identifier: LGPL-2.1-or-later
// Raw and grey formats that we know of but have no layout for.
#pragma once

#include <optional>
#include <string_view>

namespace bayerpacked::raw {

// What the format is, in a few words.
std::optional<std::string_view> unreadable_kind(std::string_view name);

}  // namespace bayerpacked::raw
