// SPDX-License-Identifier: LGPL-2.1-or-later
// Who takes a pad's frames, for the few stock elements whose needs their caps do not state.
#pragma once

#include <gst/gst.h>

#include <string_view>

namespace bayerpacked {

struct Consumers {
  bool wanted = false;
  bool others = false;
};

// Follows the links through queues, tees and bins, as far as an element whose factory is `wanted`,
// a sink, or an element of ours.
Consumers consumers_of(GstPad* source, bool (*is_wanted)(std::string_view factory));

}  // namespace bayerpacked
