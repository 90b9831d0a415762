// SPDX-License-Identifier: LGPL-2.1-or-later
// A worked example of every layout.
#pragma once

#include "support/oracle.h"

namespace test {

struct Vector {
  std::string format;
  size_t width;
  size_t height;
  size_t stride;
  Bytes bytes;
  std::vector<uint16_t> samples;  // at their own depth, row by row
};

const std::vector<Vector>& vectors();

}  // namespace test
