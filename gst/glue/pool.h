// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

namespace bayerpacked {

// Makes an answered allocation query ask for a pool of buffers that hold `bytes`: downstream's if
// it offered one. The base class then creates or configures it.
void require_pool(GstQuery* query, size_t bytes);

}  // namespace bayerpacked
