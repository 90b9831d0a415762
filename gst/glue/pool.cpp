// SPDX-License-Identifier: LGPL-2.1-or-later
#include "glue/pool.h"

#include <algorithm>

#include "glue/ref.h"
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

}  // namespace bayerpacked
