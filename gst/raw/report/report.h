// SPDX-License-Identifier: LGPL-2.1-or-later
// One page about a stream, for people who would rather look.
#pragma once

#include <string>

#include "raw/report/history.h"

namespace bayerpacked::raw {

// As SVG. `subject` is any UTF-8 that names the stream.
std::string report_of(const History& history, std::string_view subject);

}  // namespace bayerpacked::raw
