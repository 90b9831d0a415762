// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <cstring>

#include "raw/rows/kernel.h"
#include "raw/rows/page_touch.h"

namespace bayerpacked::raw {

// Fills a stretch of output from start to end. Kernels write straight into it, except where they
// would overshoot its end or misalign words.
class RunWriter {
 public:
  RunWriter(uint8_t* start, const uint8_t* end, bool words)
      : at_(start), end_(end), words_(words) {}

  // Keeps `bytes` of what fill(target) writes.
  template <typename Fill>
  void write(size_t bytes, const Fill& fill) {
    if (bytes + kWriteSlack > static_cast<size_t>(end_ - at_) || (words_ && is_odd(at_))) {
      // Full-G takes under three bytes a pixel, and no layout takes more.
      alignas(64) std::array<uint8_t, 3 * kMaxRunPixels + kWriteSlack> aside;
      fill(aside.data());
      copy(aside.data(), bytes);
    } else {
      touch_page_ahead<true>({at_, static_cast<size_t>(end_ - at_)});
      fill(at_);
      at_ += bytes;
    }
  }

  [[nodiscard]] uint8_t* position() const { return at_; }

  void copy(const uint8_t* source, size_t bytes) {
    std::memcpy(at_, source, bytes);
    at_ += bytes;
  }

  void zero(size_t bytes) {
    std::memset(at_, 0, bytes);
    at_ += bytes;
  }

 private:
  uint8_t* at_;
  const uint8_t* end_;
  bool words_;
};

}  // namespace bayerpacked::raw
