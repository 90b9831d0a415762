// SPDX-License-Identifier: LGPL-2.1-or-later
// What other people call our formats.
#pragma once

#include <optional>
#include <utility>

#include "raw/format/format.h"

namespace bayerpacked::raw {

// The names that `spelling` (a layout's V4L2, libcamera or GenICam column) gives to `order`.
std::vector<std::string> names_in(const Spelling& spelling, Order order);

// Without the space that pads a three-letter code, and with -BE where V4L2 sets bit 31.
std::vector<std::string> fourccs_of(Format format);
std::string fourcc_text(uint32_t fourcc);
// Several when the fourcc does not say the order, none when it is not ours.
std::vector<Format> formats_with_fourcc(uint32_t fourcc);

// Our name first, then other vendors'.
std::vector<std::string> caps_names_of(Format format);
std::optional<Format> format_with_caps_name(std::string_view name);
// Every video/x-raw format that we know. The first three are those that stock elements take.
const std::vector<std::pair<std::string, Format>>& grey_caps_names();

// Takes any spelling, in any letter case that leaves no doubt. Throws Error otherwise.
Format parse_format(std::string_view typed);

}  // namespace bayerpacked::raw
