// SPDX-License-Identifier: LGPL-2.1-or-later
// Between plain layouts, where ORC is the slower: for words, and on ARM for bytes too.
#define BAYERPACKED_WITHOUT_AVX512 1

#include <cstring>

#include "raw/format/plain.h"
#include "raw/packing/vectorised.h"
#include "raw/simd/config.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/packing/vector_words.cpp"
#include <hwy/foreach_target.h>

#include "raw/simd/common-inl.h"

HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

using WordFunction = void (*)(const Layout&, int, const Run&, const Output&);

#if BAYERPACKED_VECTOR_TARGET
// Words with junk have their shift at run time.
constexpr int kAnyShift = -1;

template <bool kSwaps, int kUp>
struct WordSource {
  HWY_INLINE Words next() {
    Words words = load_words(at);
    at += kBytes;
    if constexpr (kSwaps)
      words = swapped(words);
    if constexpr (kUp == kAnyShift)
      return hn::And(hn::ShiftLeftSame(words, up), mask);
    else
      return hn::ShiftLeft<kUp>(words);
  }

  Words mask;
  const uint8_t* at;
  int up;
};

template <bool kSwaps, int kUp>
void convert_words(const Layout& input, int up, const Run& run, const Output& output) {
  WordSource<kSwaps, kUp> source{hn::Set(kU16, top_bits(input.depth)), run.source + 2 * run.first,
                                 up};
  store_samples(source, run.count, output, run.target);
}

template <bool kSwaps>
WordFunction converter_for(const Layout& input, bool has_junk) {
  if constexpr (kIsArm) {
    if (!has_junk && input.depth >= 10 && input.depth % 2 == 0) {
      return std::array{convert_words<kSwaps, 6>, convert_words<kSwaps, 4>,
                        convert_words<kSwaps, 2>, convert_words<kSwaps, 0>}
          .at((input.depth - 10) / 2);
    }
  }
  return convert_words<kSwaps, kAnyShift>;
}

template <bool kSwaps>
HWY_INLINE void store_widened(Bytes bytes, uint8_t* target) {
  hn::StoreInterleaved2(kSwaps ? bytes : hn::Zero(kU8), kSwaps ? hn::Zero(kU8) : bytes, kU8,
                        target);
}

// To 16 bits, which is all that bytes are widened to.
template <bool kSwaps>
void widen(const Layout& /*input*/, int /*up*/, const Run& run, const Output& /*output*/) {
  uint8_t* target = run.target;
  const uint8_t* at = run.source + run.first;
  constexpr size_t kStep = (kIsArm ? 4 : 2) * kBytes;
  for (const uint8_t* end = at + run.count; at < end; at += kStep, target += 2 * kStep) {
#pragma GCC unroll 4
    for (size_t i = 0; i < kStep; i += kBytes)
      store_widened<kSwaps>(hn::LoadU(kU8, at + i), target + 2 * i);
  }
}

void copy(const Layout& /*input*/, int /*up*/, const Run& run, const Output& /*output*/) {
  std::memcpy(run.target, run.source + run.first, run.count);
}

WordFunction word_function(const Layout& input, const Output& output, bool has_junk) {
  if (input.coding() == Coding::byte && output.finish == Finish::narrow)
    return copy;
  if (input.coding() == Coding::byte)
    return output.swap ? widen<true> : widen<false>;
  return input.coding() == Coding::big_endian ? converter_for<true>(input, has_junk)
                                              : converter_for<false>(input, has_junk);
}
#else
WordFunction word_function(const Layout& /*input*/, const Output& /*output*/, bool /*has_junk*/) {
  return nullptr;
}
#endif

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bayerpacked::raw::simd {

BAYERPACKED_EXPORT(word_function);

namespace {

class WordKernel final : public MemoryBoundKernel {
 public:
  WordKernel(const Layout& input, const Layout& output, unsigned junk_bits)
      : input_(input),
        output_(output),
        up_(static_cast<int>(16 - input.depth - junk_bits)),
        function_(BAYERPACKED_DISPATCH(word_function)(input, output_, junk_bits != 0)) {}

  void convert(const Run& run) const override { function_(input_, up_, run, output_); }
  [[nodiscard]] bool reads_odd_addresses() const override { return true; }

 private:
  const Layout& input_;
  Output output_;
  int up_;
  HWY_NAMESPACE::WordFunction function_;
};

}  // namespace

std::unique_ptr<Kernel> make_word_kernel(const Layout& input, const Layout& output,
                                         unsigned junk_bits) {
  return std::make_unique<WordKernel>(input, output, junk_bits);
}

}  // namespace bayerpacked::raw::simd
#endif
