// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include "dng/dng_file.h"

namespace bayerpacked::dng {

// Fills in make, model and date. `tags` may be null.
void take_origin(const GstTagList* tags, Metadata& metadata);

}  // namespace bayerpacked::dng
