// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads unknown bytes as one layout, from any offset, and says how well that went.
#pragma once

#include <algorithm>

#include "raw/format/source.h"
#include "raw/rows/kernel.h"
#include "raw/simd/cpu.h"

namespace bayerpacked::raw {

using Samples = std::span<const uint16_t>;

// Samples come as they are stored: with Full-G's extra greens, and words with all their 16 bits.
class Sampler {
 public:
  // Colours are taken to repeat after `cell` pixels.
  Sampler(Bytes bytes, const Layout& layout, size_t cell = 2);

  [[nodiscard]] Bytes bytes() const { return bytes_; }
  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] size_t group_bytes() const { return stored_->group_bytes; }
  [[nodiscard]] size_t group_samples() const { return stored_->group_pixels; }
  // How many samples on the next one of the same colour is.
  [[nodiscard]] size_t period() const { return layout_->packing->full_green ? 3 : 2; }
  [[nodiscard]] size_t samples_in(size_t bytes) const { return stored_->width_in(bytes); }
  [[nodiscard]] size_t bytes_of(size_t samples) const { return stored_->row_bytes(samples); }

  // The bits that read() leaves clear below each sample.
  [[nodiscard]] unsigned bits_below() const {
    return layout_->is_words() ? 0 : 16 - layout_->depth;
  }

  // Junk is bytes that are not picture and read as noise. This is the mean step between
  // neighbouring samples above which they count as junk, in a picture whose levels reach
  // `brightest`.
  [[nodiscard]] double junk_step(double brightest) const;

  // A group starts at `offset`. Samples are at the top of their words, and zero beyond the end.
  void read(size_t offset, std::span<uint16_t> samples) const;
  // Scattered reads wait for memory one after another, unless they are announced.
  void prefetch(size_t offset, size_t bytes) const {
    const size_t end = std::min(bytes_.size(), offset + bytes + simd::kCacheLineBytes - 1);
    for (; offset < end; offset += simd::kCacheLineBytes)
      __builtin_prefetch(&bytes_[offset]);
  }

  // The mean bits that a sample of `first` would take if predicted by its counterpart in `second`.
  [[nodiscard]] double bits_between(Samples first, Samples second) const;
  // The mean bits that a byte at `offset` would take if each sample were predicted by the previous
  // one of its colour (DPCM). Noise takes 8, and the right layout takes the fewest.
  [[nodiscard]] double bits_a_byte(size_t offset, size_t bytes) const;

 private:
  [[nodiscard]] double stray_share(size_t offset, size_t bytes) const;

  Bytes bytes_;
  const Layout* layout_;
  const Layout* stored_;
  size_t cell_;
  std::shared_ptr<const Kernel> kernel_;
  std::vector<uint8_t> unused_bits_;  // of a group; empty if there are none
};

// For words, the 16-bit and the 10-bit layout of the same byte order; otherwise `layout` itself.
// The search reads all words as 16-bit, and settles their depth last.
const Layout& widest_like(const Layout& layout);
const Layout& narrowest_like(const Layout& layout);

// For the log: the layout's name in RGGB order, since the real order is found last.
std::string name_of(const Layout& layout);

inline bool repeats_a_byte(Bytes bytes) {
  return std::equal(bytes.begin() + 1, bytes.end(), bytes.begin());
}

// The golden-ratio sequence in [0, range), which is evenly spread however early it is cut off.
size_t scattered(size_t index, size_t range);

}  // namespace bayerpacked::raw
