// SPDX-License-Identifier: LGPL-2.1-or-later
// How many bits the camera gave, which caps no longer say once a frame is unpacked.
#pragma once

#include <gst/gst.h>

#include <optional>

namespace bayerpacked {

// Empty unless a filter of ours is upstream, however many queues and tees away.
std::optional<unsigned> upstream_depth(GstPad* sink);

bool is_depth_query(GstQuery* query);
void answer_depth_query(GstQuery* query, unsigned depth);

}  // namespace bayerpacked
