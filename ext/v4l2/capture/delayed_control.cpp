// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/capture/delayed_control.h"

#include <algorithm>
#include <utility>

#include "v4l2/capture/frame_clock.h"

namespace bayerpacked::v4l2 {
namespace {

// In frames. Auto-exposure would overshoot if it measured a frame from before its last step.
constexpr unsigned kLongestDelay = 3;

}  // namespace

DelayedControl::DelayedControl(Reader read, unsigned delay)
    : read_(std::move(read)),
      delay_(delay),
      last_read_(monotonic_now()),
      in_effect_(read_().value_or(0)) {}

void DelayedControl::notice(bool even_if_equal) {
  const GstClockTime not_before = std::exchange(last_read_, monotonic_now());
  const std::optional<int64_t> now = read_();
  if (now && (even_if_equal || *now != (pending_.empty() ? in_effect_ : pending_.back().value)))
    pending_.push_back({*now, not_before, monotonic_now()});
}

void DelayedControl::poll() { notice(false); }

void DelayedControl::poll_after_takeover() {
  notice(true);
  // No frame before the change is known to have had `in_effect_`.
  if (!pending_.empty())
    pending_.back().earliest_effect = 0;
}

bool DelayedControl::advance(uint64_t number, GstClockTime taken) {
  const std::optional<uint64_t> previous = std::exchange(number_, number);
  for (Change& change : pending_) {
    // Frames lost since the previous one may have come after the change too. A change from before
    // the first frame may have been made before streaming, and so have had no delay.
    if (!change.earliest_effect && taken > change.not_before)
      change.earliest_effect = previous ? *previous + 1 + delay_ : 0;
    if (!change.first_frame_after && taken > change.noticed)
      change.first_frame_after = number;
  }
  const size_t waiting = pending_.size();
  for (; !pending_.empty(); pending_.pop_front()) {
    const std::optional<uint64_t> first = pending_.front().first_frame_after;
    if (!first || number < *first + delay_)
      break;
    in_effect_ = pending_.front().value;
    settled_from_ = *first + kLongestDelay;
  }
  return pending_.size() != waiting;
}

bool DelayedControl::is_certain() const {
  return std::none_of(pending_.begin(), pending_.end(), [&](const Change& change) {
    return change.earliest_effect && number_ >= change.earliest_effect;
  });
}

}  // namespace bayerpacked::v4l2
