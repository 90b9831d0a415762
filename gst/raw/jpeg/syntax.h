// SPDX-License-Identifier: LGPL-2.1-or-later
// What both directions share of lossless JPEG (ITU T.81, process 14).
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <vector>

namespace bayerpacked::raw::jpeg {

// Each follows a byte of kMarkerStart.
enum Marker : uint8_t {
  kLosslessFrame = 0xc3,
  kHuffmanTables = 0xc4,
  kFirstRestart = 0xd0,  // of eight, which take turns
  kStartOfImage = 0xd8,
  kEndOfImage = 0xd9,
  kStartOfScan = 0xda,
  kRestartInterval = 0xdd,
  kFirstApplication = 0xe0,
  kMarkerStart = 0xff,
};

constexpr size_t kMostComponents = 4;
constexpr size_t kLongestSide = 65535;
constexpr size_t kLongestSegment = 65533;

// A difference is coded as its category, which is the bit width of its size, and that many bits.
// The last category is 32768 alone, and has no bits.
constexpr unsigned kLastCategory = 16;
// We write no longer code, and read longer ones more slowly.
constexpr unsigned kLongestQuickCode = 9;

struct Shape {
  [[nodiscard]] size_t row_samples() const { return width * components; }

  size_t width = 0;  // in samples of each component, which take turns in a row
  size_t height = 0;
  size_t components = 1;
  unsigned precision = 16;  // bits, from 2
  unsigned predictor =
      1;  // T.81's table H.1: 1 is the sample to the left, 7 its mean with that above
  size_t restart_rows = 0;  // this many can be coded on their own; 0 is all
};

struct HuffmanTable {
  // Calls visit(category, code, length) for each, shortest first.
  template <typename Visit>
  void for_each_code(const Visit& visit) const {
    uint32_t code = 0;
    size_t next = 0;
    for (unsigned length = 1; length <= counts.size(); length++, code *= 2) {
      for (unsigned i = 0; i < counts[length - 1]; i++)
        visit(categories[next++], code++, length);
    }
  }

  std::array<uint8_t, 16> counts{};  // of the codes of each length, from 1
  std::vector<uint8_t> categories{};
};

// Between the CPU's order and the stream's, which has the highest byte first.
inline uint64_t big_endian(uint64_t bits) {
  return std::endian::native == std::endian::big ? bits : __builtin_bswap64(bits);
}

}  // namespace bayerpacked::raw::jpeg
