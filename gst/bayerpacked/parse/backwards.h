// SPDX-License-Identifier: LGPL-2.1-or-later
// Plays a pulled file backwards, a frame at a time. GstBaseParse would read the whole segment into
// memory before it sent the first frame.
#pragma once

#include <gst/base/gstbaseparse.h>

#include "bayerpacked/parse/timeline.h"

namespace bayerpacked {

// Runs in the sink pad's task until the segment's start or the next seek. Never GST_FLOW_OK.
GstFlowReturn play_backwards(GstBaseParse* element, const Timeline& stream, uint64_t length);

// Whether the frame is one that play_backwards() needs dropped.
bool is_placeholder(const GstBaseParseFrame& frame);

}  // namespace bayerpacked
