// SPDX-License-Identifier: LGPL-2.1-or-later
// How the scalar kernels load and store, whatever the CPU's byte order.
#pragma once

#include <bit>
#include <cstring>

#include "raw/format/plain.h"
#include "raw/rows/kernel.h"

namespace bayerpacked::raw {

template <std::endian kOrder>
uint32_t load_four(const uint8_t* bytes) {
  uint32_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return kOrder == std::endian::native ? word : __builtin_bswap32(word);
}

template <std::endian kOrder>
void store_four(uint8_t* bytes, uint32_t value) {
  const uint32_t word = kOrder == std::endian::native ? value : __builtin_bswap32(value);
  std::memcpy(bytes, &word, sizeof word);
}

inline uint16_t load_little(const uint8_t* bytes) {
  uint16_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return std::endian::native == std::endian::little ? word : __builtin_bswap16(word);
}

inline void store_little(uint8_t* bytes, uint32_t value) {
  auto word = static_cast<uint16_t>(value);
  if constexpr (std::endian::native == std::endian::big)
    word = __builtin_bswap16(word);
  std::memcpy(bytes, &word, sizeof word);
}

// Makes 16le first, and any other output of that.
class ByWords : public ScalarKernel {
 public:
  explicit ByWords(const Layout& output) : output_(output), words_(layout_named("16le")) {}

  void convert(const Run& run) const final {
    if (&output_ == &words_)
      return make_words(run, run.target);
    RunWords aside;
    make_words(run, aside.bytes());
    // A copy, or each store would make the compiler read it again.
    const Layout output = output_;
    for (size_t x = 0; x < run.count; x++)
      store_sample(output, run.target, x, load_little(aside.bytes() + 2 * x));
  }

 private:
  virtual void make_words(const Run& run, uint8_t* words) const = 0;

  const Layout& output_;
  const Layout& words_;
};

}  // namespace bayerpacked::raw
