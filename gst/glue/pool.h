// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/base/gstbasetransform.h>

#include "glue/ref.h"

namespace bayerpacked {

// Makes an answered allocation query ask for a pool of buffers that hold `bytes`: downstream's if
// it offered one. The base class then creates or configures it.
void require_pool(GstQuery* query, size_t bytes);

// GLib ends the process when memory is refused, as a large frame's easily is on 32 bits. These
// throw instead. The second does so before a filter's pool makes its first buffer.
void check_can_allocate(uint64_t bytes);
void check_pool_can_start(GstBaseTransform* filter);

// For a very large buffer of system memory, mapped at `bytes`. They spare its first use the page
// faults, and later ones the address translations.
void ask_for_huge_pages(GstBuffer* buffer, std::span<uint8_t> bytes);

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

}  // namespace bayerpacked
