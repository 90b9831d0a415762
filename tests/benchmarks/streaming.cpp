// SPDX-License-Identifier: LGPL-2.1-or-later
#include "benchmarks/streaming.h"

#include "raw/simd/config.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
void bench::stream_copy(const uint8_t* source, size_t bytes, uint8_t* target) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<uint8_t, 64> d;
  for (size_t at = 0; at < bytes; at += hn::Lanes(d))
    hn::Stream(hn::Load(d, source + at), d, target + at);
}
HWY_AFTER_NAMESPACE();
