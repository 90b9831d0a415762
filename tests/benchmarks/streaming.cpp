// SPDX-License-Identifier: LGPL-2.1-or-later
#include "benchmarks/streaming.h"

#include "raw/rows/page_touch.h"
#include "raw/simd/config.h"
#include "raw/simd/cpu.h"

#include <hwy/highway.h>

namespace hn = hwy::HWY_NAMESPACE;
using bayerpacked::raw::simd::kCacheLineBytes;

HWY_BEFORE_NAMESPACE();
void bench::stream_copy(const uint8_t* source, size_t bytes, uint8_t* target) {
  const hn::CappedTag<uint8_t, kCacheLineBytes> d;
  for (size_t at = 0; at < bytes; at += hn::Lanes(d))
    hn::Stream(hn::Load(d, source + at), d, target + at);
}

void bench::read_and_write(const uint8_t* source, size_t source_bytes, uint8_t* target,
                           size_t target_bytes) {
  constexpr size_t kBytesPerTouch = 1024;
  const hn::CappedTag<uint8_t, kCacheLineBytes> d;
  // In 65536ths of a byte. There are two loads, for a source that is the longer.
  const uint64_t step =
      (uint64_t{source_bytes - 3 * kCacheLineBytes} << 16) / (target_bytes / kCacheLineBytes + 1);
  const auto line_of = [](const uint8_t* byte) {
    return byte - reinterpret_cast<uintptr_t>(byte) % kCacheLineBytes;
  };
  uint64_t position = kCacheLineBytes << 16;
  for (size_t done = 0; done < target_bytes; done += kCacheLineBytes, position += step) {
    const uint8_t* from = source + (position >> 16);
    // As the elements do, since it makes this quicker too.
    if (done % kBytesPerTouch == 0) {
      bayerpacked::raw::touch_page_ahead<false>({source, source_bytes}, position >> 16);
      bayerpacked::raw::touch_page_ahead<true>({target, target_bytes}, done);
    }
    const uint8_t* first = line_of(from);
    const uint8_t* second = line_of(from + (step >> 17));
    for (size_t at = 0; at < kCacheLineBytes; at += hn::Lanes(d))
      hn::Store(hn::Xor(hn::Load(d, first + at), hn::Load(d, second + at)), d, target + done + at);
  }
}
HWY_AFTER_NAMESPACE();
