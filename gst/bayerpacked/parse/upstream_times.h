// SPDX-License-Identifier: LGPL-2.1-or-later
// The times that whole frames bring along in a stream of bytes, as from an appsrc.
#pragma once

#include "bayerpacked/parse/timeline.h"

namespace bayerpacked {

class UpstreamTimes {
 public:
  void take_buffer(GstBuffer* input);
  // Frame `number` begins `available` bytes before the end of the last buffer taken.
  void take_frame(const raw::Framing& framing, uint64_t number, size_t available);
  // Gives a frame its own time, or one that follows from the last frame that had one.
  void apply(const Timeline& stream, GstBuffer* frame) const;

 private:
  struct Stamp {
    GstClockTime time = GST_CLOCK_TIME_NONE;
    GstClockTime duration = GST_CLOCK_TIME_NONE;
  };

  Stamp input_;
  size_t input_bytes_ = 0;
  Stamp anchor_;
  uint64_t anchor_number_ = 0;
};

}  // namespace bayerpacked
