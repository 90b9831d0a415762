// SPDX-License-Identifier: LGPL-2.1-or-later
// A kernel converts a run of pixels within one row. RowLoop takes it over a frame.
#pragma once

#include <array>
#include <memory>

#include "raw/format/geometry.h"

namespace bayerpacked::raw {

// Kernels work in whole vectors and have no tail code. RowLoop guarantees this much room after a
// run's last input and output byte; what lands there is overwritten or discarded.
constexpr size_t kReadSlack = 192;
constexpr size_t kWriteSlack = 320;

#if defined(__arm__) || defined(__aarch64__)
constexpr bool kIsArm = true;
#else
constexpr bool kIsArm = false;
#endif

// A whole number of any vectors, and short enough to stay in the first-level cache between passes.
// Small ARM cores feel what it takes to start a run, so theirs fill most of a page.
constexpr size_t kMaxRunPixels = kIsArm ? 1920 : 640;

// Room for a run of words, and for a vector kernel to overshoot it.
struct alignas(64) RunWords : std::array<uint16_t, kMaxRunPixels + kWriteSlack> {
  uint8_t* bytes() { return reinterpret_cast<uint8_t*>(data()); }
};

inline bool is_odd(const uint8_t* address) { return reinterpret_cast<uintptr_t>(address) % 2 != 0; }

struct Run {
  const uint8_t* source;  // the start of a group
  size_t first;           // pixels from there to the run: whole groups of input and output
  size_t count;
  size_t row;  // of the input frame
  uint8_t* target;
};

class Kernel {
 public:
  Kernel() = default;
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  virtual ~Kernel() = default;

  virtual void convert(const Run& run) const = 0;
  // Otherwise a row of words at an odd address is copied first.
  [[nodiscard]] virtual bool reads_odd_addresses() const { return false; }
  // Otherwise no run is longer than kMaxRunPixels.
  [[nodiscard]] virtual bool takes_whole_rows() const { return false; }
  // "scalar", "ORC" or a Highway target such as "NEON".
  [[nodiscard]] virtual std::string_view path() const = 0;
};

class ScalarKernel : public Kernel {
 public:
  [[nodiscard]] std::string_view path() const override { return "scalar"; }
};

enum class Path : uint8_t { fastest, scalar };

}  // namespace bayerpacked::raw
