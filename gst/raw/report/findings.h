// SPDX-License-Identifier: LGPL-2.1-or-later
// What is suspicious about a stream, in words.
#pragma once

#include <string>

#include "raw/report/history.h"

namespace bayerpacked::raw {

// A sentence or two for each.
std::vector<std::string> findings_in(const History& history);

// With at most this many decimals, and no exponent.
std::string rounded(double value, int decimals);

}  // namespace bayerpacked::raw
