// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>

#include "glue/ref.h"
#include "v4l2/driver/device.h"

namespace bayerpacked::v4l2 {

// One of the driver's buffers, mapped until the memory is freed. It is not system memory, so other
// elements know that it may be uncached.
Ref<GstMemory> map_device_memory(const Device& device, size_t bytes, uint32_t offset);

// When the last reference to `memory` and to its parts goes, `take_back` gets a say: if it returns
// true it has taken a new reference, and otherwise the memory is freed.
void on_last_unref(GstMemory* memory, std::function<bool(GstMemory*)> take_back);

// A pool that is active while this object lives. Its buffers may live longer.
class ActivePool {
 public:
  ActivePool(Ref<GstBufferPool> pool, GstCaps* caps, size_t bytes, unsigned count);
  explicit ActivePool(size_t bytes) : ActivePool(adopt(gst_buffer_pool_new()), nullptr, bytes, 0) {}
  ActivePool(const ActivePool&) = delete;
  ActivePool& operator=(const ActivePool&) = delete;
  ~ActivePool() { gst_buffer_pool_set_active(pool_.get(), FALSE); }

  // Never waits.
  [[nodiscard]] Ref<GstBuffer> acquire() const;

 private:
  Ref<GstBufferPool> pool_;
};

}  // namespace bayerpacked::v4l2
