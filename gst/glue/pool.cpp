// SPDX-License-Identifier: LGPL-2.1-or-later
#include "glue/pool.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

#include <algorithm>
#include <memory>

#include "glue/report.h"
#include "raw/simd/cpu.h"

namespace bayerpacked {
namespace {

void align_to_cache_lines(GstQuery* query) {
  GstAllocationParams params{};
  if (gst_query_get_n_allocation_params(query) == 0)
    gst_query_add_allocation_param(query, nullptr, &params);
  GstAllocator* allocator = nullptr;
  gst_query_parse_nth_allocation_param(query, 0, &allocator, &params);
  params.align |= raw::simd::kCacheLineBytes - 1;
  gst_query_set_nth_allocation_param(query, 0, adopt(allocator).get(), &params);
}

}  // namespace

void require_pool(GstQuery* query, size_t bytes) {
  align_to_cache_lines(query);
  if (gst_query_get_n_allocation_pools(query) == 0)
    gst_query_add_allocation_pool(query, nullptr, 0, 0, 0);
  GstBufferPool* pool = nullptr;
  guint size = 0;
  guint min = 0;
  guint max = 0;
  gst_query_parse_nth_allocation_pool(query, 0, &pool, &size, &min, &max);
  size = std::max(pool != nullptr ? size : 0, static_cast<guint>(bytes));
  gst_query_set_nth_allocation_pool(query, 0, adopt(pool).get(), size, min, max);
}

void check_can_allocate(uint64_t bytes) {
  void* trial = bytes <= G_MAXSSIZE ? g_try_malloc(static_cast<gsize>(bytes)) : nullptr;
  if (trial == nullptr && bytes != 0) {
    throw ResourceError(GST_RESOURCE_ERROR_NO_SPACE_LEFT, "There is no memory for a frame of ",
                        bytes, " bytes in this ", 8 * sizeof(trial), "-bit process");
  }
  g_free(trial);
}

void check_pool_can_start(GstBaseTransform* filter) {
  const Ref<GstBufferPool> pool = adopt(gst_base_transform_get_buffer_pool(filter));
  if (!pool || gst_buffer_pool_is_active(pool.get()))
    return;
  guint bytes = 0;
  gst_buffer_pool_config_get_params(adopt(gst_buffer_pool_get_config(pool.get())).get(), nullptr,
                                    &bytes, nullptr, nullptr);
  check_can_allocate(bytes);
}

void ask_for_huge_pages([[maybe_unused]] GstBuffer* buffer,
                        [[maybe_unused]] std::span<uint8_t> bytes) {
#ifdef MADV_HUGEPAGE
  constexpr size_t kHugePage = size_t{2} << 20;
  // From this size glibc gives a block its own mapping, so the advice ends with the buffer.
  constexpr size_t kOwnMapping = size_t{32} << 20;
  void* start = bytes.data();
  size_t size = bytes.size();
  if (size > kOwnMapping &&
      gst_memory_is_type(gst_buffer_peek_memory(buffer, 0), GST_ALLOCATOR_SYSMEM) &&
      std::align(kHugePage, kHugePage, start, size) != nullptr)
    madvise(start, size / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

ActivePool::ActivePool(Ref<GstBufferPool> pool, GstCaps* caps, size_t bytes, unsigned count)
    : pool_(std::move(pool)) {
  check_can_allocate(bytes);
  GstStructure* config = gst_buffer_pool_get_config(pool_.get());
  gst_buffer_pool_config_set_params(config, caps, static_cast<guint>(bytes), count, 0);
  // A pool that wants changes says so by refusing once.
  if ((!gst_buffer_pool_set_config(pool_.get(), config) &&
       !gst_buffer_pool_set_config(pool_.get(), gst_buffer_pool_get_config(pool_.get()))) ||
      !gst_buffer_pool_set_active(pool_.get(), TRUE))
    throw ResourceError(GST_RESOURCE_ERROR_NO_SPACE_LEFT, "Cannot set up a pool for buffers of ",
                        bytes, " bytes");
}

Ref<GstBuffer> ActivePool::acquire() const {
  GstBufferPoolAcquireParams params{};
  params.flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT;
  GstBuffer* buffer = nullptr;
  if (const GstFlowReturn flow = gst_buffer_pool_acquire_buffer(pool_.get(), &buffer, &params);
      flow != GST_FLOW_OK)
    throw ResourceError(GST_RESOURCE_ERROR_NO_SPACE_LEFT,
                        "A pool has no buffer to give: ", gst_flow_get_name(flow));
  return adopt(buffer);
}

}  // namespace bayerpacked
