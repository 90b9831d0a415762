// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerdngdec's stream: where each file ends, and the caps, times and tags of its frame.
#pragma once

#include <atomic>

#include "dng/decode/file_decoder.h"

namespace bayerpacked::dng {

class FileStream {
 public:
  FileStream(GstElement* element, GstPad* sink, GstPad* source)
      : element_(element), sink_(sink), source_(source) {}

  // For the streaming thread. They throw what ends the stream.
  GstFlowReturn receive(GstBuffer* buffer);
  bool receive(Ref<GstEvent> event);
  // Once that thread has stopped.
  void stop();

  // For any thread.
  [[nodiscard]] bool has_upstream_times() const { return has_upstream_times_; }
  std::atomic<unsigned> threads = 1;  // 0 is one for each CPU

 private:
  using Rate = Description::Fraction;

  // Since the last flush or the start of the stream.
  struct Run {
    std::optional<bool> is_one_file{};  // in pieces; else each buffer is a file
    std::vector<uint8_t> pieces{};
    uint64_t files = 0;
    bool has_frame = false;
    bool follows_on = false;
    std::optional<raw::Error> last_fault{};
    // Frames are counted from the file at which the rate last changed.
    Rate rate{0, 1};
    uint64_t first_file = 0;
    GstClockTime first_time = 0;
  };

  void gather(raw::Bytes piece);
  GstFlowReturn decode_in_sequence(GstBuffer* file);
  Decoded decode(raw::Bytes file);
  GstFlowReturn push(Decoded decoded, GstBuffer* input);
  [[nodiscard]] GstClockTime time_of(uint64_t file) const;
  void stamp(GstBuffer* frame, GstBuffer* input, Rate rate);
  bool negotiate(const Decoded& decoded, Rate rate);
  void send_tags(Ref<GstTagList> tags);
  void finish();
  void take_segment(Ref<GstEvent> event);
  bool pass_on(Ref<GstEvent> event);

  GstElement* element_;
  GstPad* sink_;
  GstPad* source_;
  std::atomic<bool> has_upstream_times_ = false;

  FileDecoder decoder_;
  Run run_;
  std::optional<Rate> rate_in_caps_;
  std::vector<Ref<GstEvent>> held_;  // until there are caps
  bool has_own_segment_ = false;
  Ref<GstTagList> upstream_tags_;
  Ref<GstTagList> sent_tags_;
  bool warned_of_tags_ = false;
};

}  // namespace bayerpacked::dng
