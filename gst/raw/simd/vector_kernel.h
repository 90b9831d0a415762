// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "raw/rows/kernel.h"
#include "raw/simd/cpu.h"

namespace bayerpacked::raw::simd {

class VectorKernel : public Kernel {
 public:
  [[nodiscard]] std::string_view path() const override { return cpu_.name; }

 protected:
  [[nodiscard]] size_t vector_bytes() const { return cpu_.vector_bytes; }

 private:
  Cpu cpu_ = cpu();
};

// For a loop that waits for memory, which 64-byte vectors keep less busy: they take about 7%
// longer. Its file defines BAYERPACKED_WITHOUT_AVX512.
class MemoryBoundKernel : public VectorKernel {
 public:
  static constexpr size_t kWidestBytes = 32;

  [[nodiscard]] bool takes_whole_rows() const override { return true; }
  [[nodiscard]] std::string_view path() const override {
    return vector_bytes() > kWidestBytes ? "AVX2" : VectorKernel::path();
  }
};

// Ask for a vector kernel only where this holds.
inline bool is_chosen(Path path) { return path == Path::fastest && cpu().vector_bytes != 0; }

}  // namespace bayerpacked::raw::simd
