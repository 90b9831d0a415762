// SPDX-License-Identifier: LGPL-2.1-or-later
// Cuts bayerpackedparse's input into frames.
#pragma once

#include <gst/base/gstbaseparse.h>

#include <atomic>
#include <mutex>

#include "bayerpacked/parse/seeker.h"
#include "bayerpacked/parse/timeline.h"
#include "bayerpacked/parse/upstream_times.h"

namespace bayerpacked {

struct ParseSettings {
  std::optional<std::string> format{};
  unsigned width = 0;
  unsigned height = 0;
  int rate_numerator = 25;
  int rate_denominator = 1;
  raw::FileSettings file{};
};

// Its methods throw raw::Error for input or settings that cannot work.
class FrameCutter {
 public:
  explicit FrameCutter(GstBaseParse* element) : element_(element) {}

  // The settings hold until the next start.
  void start(const ParseSettings& settings);
  GstFlowReturn handle(GstBaseParseFrame* frame);
  // These two see what is pushed before the base class does.
  void take_buffer(GstBuffer* buffer);
  void take_segment(const GstSegment& segment, bool interrupts);
  void flush() { next_number_ = 0; }
  // Last, since in a timed stream the base class replaces our times with upstream's, even if it
  // has none, and in a stream of bytes it would index upstream's among ours.
  void settle_time(GstBuffer* buffer) const;
  // Catches input that ends before handle() has seen any of a frame.
  void check_at_end();

  // These two may be called from any thread.
  [[nodiscard]] std::optional<Timeline> stream() const;
  [[nodiscard]] SeekedInput input() const { return {counts_bytes_, stream(), upstream_length()}; }

 private:
  [[nodiscard]] bool can_pull() const;
  [[nodiscard]] std::optional<uint64_t> upstream_length() const;
  Timeline planned();
  void announce(const Timeline& stream);
  GstFlowReturn drop(GstBaseParseFrame* frame, uint64_t bytes);
  GstFlowReturn deliver(GstBaseParseFrame* frame, const Timeline& stream, uint64_t number);
  GstFlowReturn handle_last(GstBaseParseFrame* frame, const Timeline& stream, uint64_t number);
  void drain();

  GstBaseParse* element_;
  ParseSettings settings_;
  std::optional<raw::Frame> frame_;
  uint64_t bytes_seen_ = 0;
  uint64_t earlier_frames_ = 0;
  uint64_t next_number_ = 0;
  // What frames before a break in this segment lacked, and the base class's offsets lack too.
  uint64_t missing_bytes_ = 0;
  UpstreamTimes upstream_times_;
  std::atomic<bool> counts_bytes_ = true;
  bool delivered_ = false;
  bool discont_ = false;
  bool interrupted_ = false;
  bool failed_ = false;

  mutable std::mutex mutex_;
  std::optional<Timeline> stream_;
};

}  // namespace bayerpacked
