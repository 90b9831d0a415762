// SPDX-License-Identifier: LGPL-2.1-or-later
// The values of GStreamer's image-orientation tag.
#pragma once

#include <array>
#include <string_view>

namespace bayerpacked::dng {

// In TIFF's order, which starts at 1.
constexpr std::array<std::string_view, 8> kOrientations{
    "rotate-0",        "flip-rotate-0", "rotate-180",     "flip-rotate-180",
    "flip-rotate-270", "rotate-90",     "flip-rotate-90", "rotate-270"};

}  // namespace bayerpacked::dng
