// SPDX-License-Identifier: LGPL-2.1-or-later
// Follows one control of a sensor, which acts some frames after it is set, by whomever.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>

#include <gst/gst.h>

namespace bayerpacked::v4l2 {

class DelayedControl {
 public:
  using Reader = std::function<std::optional<int64_t>()>;

  // `delay` counts from the first frame that is stamped after the control was set. A control that
  // cannot be read stays at 0.
  DelayedControl(Reader read, unsigned delay);

  // Reads the control. A new value was set at some time since the reading before.
  void poll();
  // The same, but an equal value is new too: until now the camera did not obey it.
  void poll_after_takeover();
  // Call for each frame, with its number and its time on the monotonic clock. Returns whether a new
  // value is in effect.
  bool advance(uint64_t number, GstClockTime taken);

  // The rest are about that frame.
  [[nodiscard]] int64_t in_effect() const { return in_effect_; }
  // False if a change may have reached it already: one that was noticed late, or around lost
  // frames.
  [[nodiscard]] bool is_certain() const;
  // Whether it shows the last change even on a sensor that is slower than we think.
  [[nodiscard]] bool has_settled() const { return pending_.empty() && number_ >= settled_from_; }

 private:
  struct Change {
    int64_t value;
    GstClockTime not_before;
    GstClockTime noticed;
    // The first frame that may show it, and the first that was stamped after `noticed`.
    std::optional<uint64_t> earliest_effect{};
    std::optional<uint64_t> first_frame_after{};
  };

  void notice(bool even_if_equal);

  Reader read_;
  unsigned delay_;
  GstClockTime last_read_;
  int64_t in_effect_;
  std::deque<Change> pending_;
  std::optional<uint64_t> number_;
  uint64_t settled_from_ = 0;
};

}  // namespace bayerpacked::v4l2
