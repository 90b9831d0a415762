// SPDX-License-Identifier: LGPL-2.1-or-later
// A GstHarness with a bus, and the caps and buffers to feed it.
#pragma once

#include <gst/check/gstharness.h>
#include <gst/video/video.h>

#include "glue/ref.h"
#include "support/oracle.h"
#include "support/test.h"

namespace test {

using bayerpacked::adopt;
using bayerpacked::Ref;

std::string bayer_caps(const std::string& format, size_t width, size_t height);
std::string raw_caps(const std::string& format, size_t width, size_t height);
// As stock elements name plain frames, without a size. Empty for grey of 10 to 14 bits.
std::string stock_caps(const std::string& order, const std::string& layout);

// A buffer that the element may overwrite, one that it may not, and one in several memories.
GstBuffer* writable_buffer(const Bytes& bytes);
GstBuffer* read_only_buffer(const Bytes& bytes);
GstBuffer* split_buffer(const Bytes& bytes, size_t pieces);
GstBuffer* with_video_meta(GstBuffer* buffer, guint width, guint height, gint stride,
                           gsize offset = 0);

Bytes bytes_of(GstBuffer* buffer);
const uint8_t* address_of(GstBuffer* buffer);
// A caps field as text, or an empty string.
std::string field_of(const GstCaps* caps, const char* name);
// The text of an error, warning or info message.
std::string text_of(GstMessage* message);

// Answers allocation queries as a sink with a pool would. Null lets upstream make the pool.
void offer_pool(GstPad* sink, GstBufferPool* pool, guint size);

class Rig {
 public:
  // Empty output caps accept anything.
  Rig(const std::string& launch, const std::string& input_caps,
      const std::string& output_caps = "");
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;
  ~Rig();

  [[nodiscard]] GstHarness* harness() const { return harness_; }
  [[nodiscard]] GstElement* element() const { return harness_->element; }
  void set_input_caps(const std::string& caps) const;
  void set(const char* property, const std::string& value) const;
  void offer_pool(GstBufferPool* pool, guint size) const {
    test::offer_pool(harness_->sinkpad, pool, size);
  }

  // These take the buffer.
  Ref<GstBuffer> pass(GstBuffer* input) const;
  Bytes convert(GstBuffer* input) const { return bytes_of(pass(input).get()); }
  [[nodiscard]] Bytes convert(const Bytes& input) const { return convert(read_only_buffer(input)); }
  // The error that the buffer, or the caps before it, must cause.
  std::string refusal(GstBuffer* input) const;
  [[nodiscard]] std::string refusal(size_t bytes) const {
    return refusal(writable_buffer(Bytes(bytes)));
  }

  [[nodiscard]] std::string output(const char* field) const;
  // The oldest of this type that has not been asked for yet, or null.
  [[nodiscard]] Ref<GstMessage> message(GstMessageType type) const;

 private:
  Ref<GstBus> bus_;
  GstHarness* harness_;
  mutable std::vector<Ref<GstMessage>> unread_;
};

}  // namespace test
