// SPDX-License-Identifier: LGPL-2.1-or-later
// Owners for GLib's and GStreamer's references and maps.
#pragma once

#include <gst/gst.h>

#include <memory>
#include <span>
#include <utility>

#include "raw/error.h"

namespace bayerpacked {

struct Release {
  void operator()(GstBuffer* buffer) const { gst_buffer_unref(buffer); }
  void operator()(GstCaps* caps) const { gst_caps_unref(caps); }
  void operator()(GstEvent* event) const { gst_event_unref(event); }
  void operator()(GstMemory* memory) const { gst_memory_unref(memory); }
  void operator()(GstMessage* message) const { gst_message_unref(message); }
  void operator()(GstQuery* query) const { gst_query_unref(query); }
  void operator()(GstSample* sample) const { gst_sample_unref(sample); }
  void operator()(GstTagList* tags) const { gst_tag_list_unref(tags); }
  void operator()(GstDateTime* time) const { gst_date_time_unref(time); }
  void operator()(GstStructure* structure) const { gst_structure_free(structure); }
  void operator()(GstPoll* poll) const { gst_poll_free(poll); }
  void operator()(GError* error) const { g_error_free(error); }
  void operator()(gchar* string) const { g_free(string); }
  template <typename Object>
  void operator()(Object* object) const {
    gst_object_unref(object);
  }
};

template <typename T>
using Ref = std::unique_ptr<T, Release>;

// Takes over a reference that the caller owns.
template <typename T>
Ref<T> adopt(T* owned) {
  return Ref<T>(owned);
}

// One memory, mapped.
class Map {
 public:
  Map() = default;
  Map(GstMemory* memory, GstMapFlags flags) {
    if (!gst_memory_map(memory, &info_, flags)) {
      throw raw::Error("Cannot map ", memory->size, " bytes of ", memory->allocator->mem_type,
                       " for ", (flags & GST_MAP_WRITE) != 0 ? "writing" : "reading");
    }
  }
  Map(Map&& other) noexcept : info_(std::exchange(other.info_, {})) {}
  Map& operator=(Map&& other) noexcept {
    std::swap(info_, other.info_);
    return *this;
  }
  ~Map() {
    if (info_.memory != nullptr)
      gst_memory_unmap(info_.memory, &info_);
  }

  [[nodiscard]] std::span<uint8_t> bytes() const { return {info_.data, info_.size}; }

 private:
  GstMapInfo info_{};
};

// A whole buffer, mapped as one piece.
class BufferMap {
 public:
  BufferMap(GstBuffer* buffer, GstMapFlags flags) : buffer_(buffer) {
    if (!gst_buffer_map(buffer, &info_, flags))
      throw raw::Error("Cannot map a buffer of ", gst_buffer_get_size(buffer), " bytes");
  }
  BufferMap(const BufferMap&) = delete;
  BufferMap& operator=(const BufferMap&) = delete;
  ~BufferMap() { gst_buffer_unmap(buffer_, &info_); }

  [[nodiscard]] std::span<uint8_t> bytes() const { return {info_.data, info_.size}; }

 private:
  GstBuffer* buffer_;
  GstMapInfo info_{};
};

}  // namespace bayerpacked
