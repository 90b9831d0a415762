// SPDX-License-Identifier: LGPL-2.1-or-later
// Changes a graph so that frames reach the node. These throw rather than disturb a stream.
#pragma once

#include "v4l2/driver/changes.h"
#include "v4l2/media/board.h"

namespace bayerpacked::v4l2 {

// Leaves alone whatever is right already.
void set_up(const Board& board, const Device& device, const Feed& feed, Size size,
            Changes& changes);

// For when streaming has been refused. False if no side branch was at fault.
bool mend_branches(const Board& board, Changes& changes);

// `purpose` completes "Cannot ...".
void check_not_in_use(const Board& board, std::string_view purpose);

}  // namespace bayerpacked::v4l2
