// SPDX-License-Identifier: LGPL-2.1-or-later
// The Highway kernels. Ask for one only where cpu().vector_bytes is not 0.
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

inline bool is_chosen(Path path) { return path == Path::fastest && cpu().vector_bytes != 0; }

std::unique_ptr<Kernel> make_unpacker(Format input, const Layout& output);
std::unique_ptr<Kernel> make_pisp_decoder(const Layout& output);
std::unique_ptr<Kernel> make_odd_word_kernel(const Layout& input, const Layout& output,
                                             unsigned junk_bits);
std::unique_ptr<Kernel> make_packer(const Frame& input, const Layout& output);

}  // namespace bayerpacked::raw::simd
