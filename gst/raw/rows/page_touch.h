// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace bayerpacked::raw {

// It gains on a Zen 5, but a Zen 3 takes a fifth longer with it. AVX-512 came between the two.
inline bool page_touches_help() {
#ifdef __x86_64__
  return !__builtin_cpu_is("amd") || __builtin_cpu_supports("avx512f");
#else
  return true;
#endif
}

// A CPU's own prefetcher stops at the end of a page, where the next needs an address translation
// too. Touching pages a little ahead hides that; prefetching more than one line of each is no
// quicker. Always inlined, since gcc may drop a call to a function that only prefetches.
template <bool kToWrite>
[[gnu::always_inline]] inline void touch_page_ahead(std::span<const uint8_t> memory,
                                                    size_t from = 0) {
  constexpr size_t kPage = 4096;
  constexpr size_t kAhead = (kToWrite ? 2 : 3) * kPage;
  if (page_touches_help() && from + kAhead < memory.size()) {
    const uint8_t* ahead = &memory[from + kAhead];
    __builtin_prefetch(ahead - reinterpret_cast<uintptr_t>(ahead) % kPage, kToWrite);
  }
}

}  // namespace bayerpacked::raw
