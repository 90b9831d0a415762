// SPDX-License-Identifier: LGPL-2.1-or-later
// Words at odd addresses, which ORC cannot load.
#include "raw/format/plain.h"
#include "raw/packing/vectorised.h"
#include "raw/simd/config.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/packing/vector_odd_words.cpp"
#include <hwy/foreach_target.h>

#include "raw/simd/common-inl.h"

HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

using WordFunction = void (*)(const Layout&, int, const Run&, const Output&);

#if BAYERPACKED_VECTOR_TARGET
struct WordSource {
  HWY_INLINE Words next() {
    const Words words = shuffled(load_words(at), order);
    at += kBytes;
    return hn::And(hn::ShiftLeftSame(words, up), mask);
  }

  Bytes order;
  Words mask;
  const uint8_t* at;
  int up;
};

void convert_words(const Layout& input, int up, const Run& run, const Output& output) {
  WordSource source{byte_order(input.coding() == Coding::big_endian),
                    hn::Set(kU16, top_bits(input.depth)), run.source + 2 * run.first, up};
  store_samples(source, run.count, output, run.target);
}

WordFunction word_function() { return convert_words; }
#else
WordFunction word_function() { return nullptr; }
#endif

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bayerpacked::raw::simd {

HWY_EXPORT(word_function);

namespace {

class OddWordKernel final : public VectorKernel {
 public:
  OddWordKernel(const Layout& input, const Layout& output, unsigned junk_bits)
      : input_(input),
        output_(output),
        up_(static_cast<int>(16 - input.depth - junk_bits)),
        function_(HWY_DYNAMIC_DISPATCH(word_function)()) {}

  void convert(const Run& run) const override { function_(input_, up_, run, output_); }

 private:
  const Layout& input_;
  Output output_;
  int up_;
  HWY_NAMESPACE::WordFunction function_;
};

}  // namespace

std::unique_ptr<Kernel> make_odd_word_kernel(const Layout& input, const Layout& output,
                                             unsigned junk_bits) {
  return std::make_unique<OddWordKernel>(input, output, junk_bits);
}

}  // namespace bayerpacked::raw::simd
#endif
