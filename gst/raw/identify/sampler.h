// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads unknown bytes as one layout, from any offset, and says how well that went.
#pragma once

#include "raw/format/source.h"
#include "raw/rows/kernel.h"

namespace bayerpacked::raw {

using Samples = std::span<const uint16_t>;

// Samples come as they are stored: with Full-G's extra greens, and words with all their 16 bits.
class Sampler {
 public:
  Sampler(Bytes bytes, const Layout& layout);

  [[nodiscard]] Bytes bytes() const { return bytes_; }
  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] size_t group_bytes() const { return stored_->group_bytes; }
  [[nodiscard]] size_t group_samples() const { return stored_->group_pixels; }
  // From a sample to the next of its colour.
  [[nodiscard]] size_t period() const { return layout_->packing->full_green ? 3 : 2; }
  [[nodiscard]] size_t samples_in(size_t bytes) const { return stored_->width_in(bytes); }
  [[nodiscard]] size_t bytes_of(size_t samples) const { return stored_->row_bytes(samples); }

  // The mean step between samples above which they are junk, beside a picture that reaches
  // `brightest`. Random samples are a third of their range apart.
  [[nodiscard]] double junk_step(double brightest) const;

  // A group starts at `offset`. Samples are at the top of their words, and zero beyond the end.
  void read(size_t offset, std::span<uint16_t> samples) const;

  // The bits that it would take to code each sample from its counterpart.
  [[nodiscard]] double bits_between(Samples first, Samples second) const;
  // The same for a byte of the stretch at `offset`, with each sample coded from the last of its
  // colour. Noise takes 8, and the right layout least.
  [[nodiscard]] double bits_a_byte(size_t offset, size_t bytes) const;

 private:
  [[nodiscard]] double stray_share(size_t offset, size_t bytes) const;

  Bytes bytes_;
  const Layout* layout_;
  const Layout* stored_;
  std::shared_ptr<const Kernel> kernel_;
  std::vector<uint8_t> unused_bits_;  // of a group; empty if there are none
};

// Words of every depth are read as this one.
const Layout& widest_like(const Layout& layout);
const Layout& narrowest_like(const Layout& layout);

// The `index`th of a sequence in [0, range) that is evenly spread however early it is cut off.
size_t scattered(size_t index, size_t range);

double median_of(std::vector<double> values);

}  // namespace bayerpacked::raw
