// SPDX-License-Identifier: LGPL-2.1-or-later
// A folder of photographs.
#pragma once

#include <filesystem>
#include <set>

#include "support/picture_model.h"

namespace bench {

// Its PNG files. If there are none, it says so.
std::set<std::filesystem::path> photos_in(const std::string& folder);
test::Photo photo_in(const std::filesystem::path& file);

}  // namespace bench
