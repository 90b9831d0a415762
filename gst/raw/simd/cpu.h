// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace bayerpacked::raw::simd {

constexpr size_t kBlockBytes = 16;  // byte shuffles stay within blocks of this size
constexpr size_t kMaxVectorBytes = 64;
constexpr size_t kCacheLineBytes = 64;

// A constant that a kernel loads; narrower vectors use its start.
template <typename Lane>
struct alignas(kMaxVectorBytes) Table : std::array<Lane, kMaxVectorBytes / sizeof(Lane)> {};

struct Cpu {
  std::string_view name;
  size_t vector_bytes;  // 0 when there are no vector kernels for it
};

// The target that Highway dispatches to.
Cpu cpu();

}  // namespace bayerpacked::raw::simd
