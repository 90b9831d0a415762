// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/driver/changes.h"

#include <gst/gst.h>

#include <utility>

namespace bayerpacked::v4l2 {

void Changes::undo() noexcept {
  for (; !steps_.empty(); steps_.pop_back()) {
    // The fault that led here is the one to report, and the other steps may still work.
    try {
      if (!is_in_use_())
        steps_.back()();
    } catch (const std::exception& error) {
      GST_WARNING("Cannot undo a change: %s", error.what());
    }
  }
  notes_.clear();
}

std::vector<std::string> Changes::keep() {
  steps_.clear();
  return std::exchange(notes_, {});
}

}  // namespace bayerpacked::v4l2
