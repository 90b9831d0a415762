// SPDX-License-Identifier: LGPL-2.1-or-later
#include "benchmarks/plain_loops.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <map>

namespace bench {
namespace {

template <typename Word>
Word load(const uint8_t* bytes) {
  Word word;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

template <unsigned kBits>
unsigned lsb(const uint8_t* group, size_t i) {
  return load<uint32_t>(group + kBits * i / 8) >> (kBits * i % 8);
}

template <unsigned kBits>
unsigned msb(const uint8_t* group, size_t i) {
  return __builtin_bswap32(load<uint32_t>(group + kBits * i / 8)) >> (32 - kBits - kBits * i % 8);
}

template <unsigned kBits>
unsigned mipi(const uint8_t* group, size_t i) {
  constexpr unsigned kLow = kBits - 8;
  const uint32_t tail = kBits == 14 ? load<uint32_t>(group + 4) : group[kBits == 12 ? 2 : 4];
  return group[i] << kLow | (tail >> kLow * i & ((1U << kLow) - 1));
}

template <unsigned kBits>
unsigned gige(const uint8_t* group, size_t i) {
  return group[2 * i] << (kBits - 8) | (group[1] >> 4 * i & ((1U << (kBits - 8)) - 1));
}

template <unsigned kBits, bool kGreenFirst>
unsigned full_green(const uint8_t* group, size_t i) {
  return lsb<kBits>(group, i / 2 * 3 + i % 2 * (kGreenFirst ? 1 : 2));
}

unsigned little(const uint8_t* group, size_t /*i*/) { return load<uint16_t>(group); }
unsigned big(const uint8_t* group, size_t /*i*/) {
  return __builtin_bswap16(load<uint16_t>(group));
}
unsigned byte(const uint8_t* group, size_t /*i*/) { return *group; }

template <unsigned kBits, size_t kPixels, size_t kBytes,
          unsigned (*kSample)(const uint8_t*, size_t)>
void loop(const uint8_t* __restrict row, size_t width, bool /*odd_row*/, uint16_t* __restrict out) {
  for (size_t group = 0; group < width / kPixels; group++) {
#pragma GCC unroll 25
    for (size_t i = 0; i < kPixels; i++)
      out[group * kPixels + i] = kSample(row + group * kBytes, i) << (16 - kBits);
  }
}

template <unsigned kBits>
void full_green_loop(const uint8_t* row, size_t width, bool odd_row, uint16_t* out) {
  if (odd_row)
    loop<kBits, 8, kBits * 3 / 2, full_green<kBits, true>>(row, width, odd_row, out);
  else
    loop<kBits, 8, kBits * 3 / 2, full_green<kBits, false>>(row, width, odd_row, out);
}

void pisp_word(uint32_t word, uint16_t* out) {
  const auto bits = [word](int first, int mask) { return static_cast<int>(word >> first) & mask; };
  const int mode = bits(0, 3);
  std::array<int, 4> levels{};
  if (mode == 3) {
    const int t = bits(2, 32767);
    const int u = bits(17, 32767);
    levels = {t / 2816 * 16 + t % 16, t % 2816 / 16, u / 2816 * 16 + u % 16, u % 2816 / 16};
  } else {
    const bool bright = mode == 2 && bits(2, 511) >= 384;
    const int cap = mode == 2 ? 384 : 511;
    levels[1] = bits(2, 511) + (bright ? 0 : std::max(0, 64 - bits(11, 127)));
    levels[2] = bright ? 384 + bits(11, 127) : bits(2, 511) + std::max(0, bits(11, 127) - 64);
    levels[0] = std::clamp(levels[1] - 64, 0, cap) + bits(18, 127);
    levels[3] = std::clamp(levels[2] - 64, 0, cap) + bits(25, 127);
  }
  const int scale = mode == 0 ? 16 : 32 << mode;
  const int knee = std::array{320, 1024, 1024, 94}[mode];
  for (size_t i = 0; i < 4; i++)
    out[2 * i] = std::min(65535, scale * (levels[i] + std::max(0, levels[i] - knee)) + 2048);
}

void pisp_loop(const uint8_t* __restrict row, size_t width, bool /*odd_row*/,
               uint16_t* __restrict out) {
  for (size_t x = 0; x + 8 <= width; x += 8) {
    pisp_word(load<uint32_t>(row + x), out + x);
    pisp_word(load<uint32_t>(row + x + 4), out + x + 1);
  }
}

}  // namespace

PlainLoop plain_loop_for(std::string_view layout) {
  static const std::map<std::string_view, PlainLoop> loops{{"10p", loop<10, 4, 5, mipi<10>>},
                                                           {"12p", loop<12, 2, 3, mipi<12>>},
                                                           {"14p", loop<14, 4, 7, mipi<14>>},
                                                           {"10lsb", loop<10, 4, 5, lsb<10>>},
                                                           {"12lsb", loop<12, 2, 3, lsb<12>>},
                                                           {"14lsb", loop<14, 4, 7, lsb<14>>},
                                                           {"8fg", full_green_loop<8>},
                                                           {"10fg", full_green_loop<10>},
                                                           {"12fg", full_green_loop<12>},
                                                           {"14fg", full_green_loop<14>},
                                                           {"10msb", loop<10, 4, 5, msb<10>>},
                                                           {"12msb", loop<12, 2, 3, msb<12>>},
                                                           {"14msb", loop<14, 4, 7, msb<14>>},
                                                           {"10gige", loop<10, 2, 3, gige<10>>},
                                                           {"12gige", loop<12, 2, 3, gige<12>>},
                                                           {"10ipu3", loop<10, 25, 32, lsb<10>>},
                                                           {"10cru", loop<10, 6, 8, lsb<10>>},
                                                           {"12cru", loop<12, 5, 8, lsb<12>>},
                                                           {"14cru", loop<14, 4, 8, lsb<14>>},
                                                           {"10le32", loop<10, 3, 4, lsb<10>>},
                                                           {"16pisp1", pisp_loop},
                                                           {"12le", loop<12, 1, 2, little>},
                                                           {"12be", loop<12, 1, 2, big>},
                                                           {"", loop<8, 1, 1, byte>}};
  return loops.at(layout);
}

}  // namespace bench
