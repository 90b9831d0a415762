// SPDX-License-Identifier: LGPL-2.1-or-later
// Groups of two or four words with the samples in a row from the lowest bit. NEON loads the words
// of eight groups apart by itself, and then needs no shuffle.
#include "raw/format/plain.h"
#include "raw/packing/vectorised.h"
#include "raw/simd/config.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/packing/vector_blocks.cpp"
#include <hwy/foreach_target.h>

#include "raw/simd/common-inl.h"

HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

using BlockFunction = void (*)(const uint8_t*, size_t, uint8_t*);

#if BAYERPACKED_VECTOR_TARGET && HWY_ARCH_ARM
template <int kDepth, int kIndex>
HWY_INLINE Words sample_in(const Words* words, Words mask) {
  constexpr int kWord = (kDepth * (kIndex + 1) - 1) / 16;
  constexpr int kUp = 16 * (kWord + 1) - kDepth * (kIndex + 1);
  Words sample = hn::ShiftLeft<kUp>(words[kWord]);
  if constexpr (kUp + kDepth > 16)
    sample = hn::Add(sample, hn::ShiftRight<16 - kUp>(words[kWord - 1]));
  return kIndex == 0 ? sample : hn::And(sample, mask);
}

template <int kDepth>
HWY_INLINE void store_three(const Words* words, Words mask, uint16_t* to) {
  hn::StoreInterleaved3(sample_in<kDepth, 0>(words, mask), sample_in<kDepth, 1>(words, mask),
                        sample_in<kDepth, 2>(words, mask), kU16, to);
}

// NEON takes any address, whatever its type.
template <int kDepth, int kSamples>
void unpack_blocks(const uint8_t* source, size_t count, uint8_t* target) {
  const auto* from = reinterpret_cast<const uint16_t*>(source);
  auto* to = reinterpret_cast<uint16_t*>(target);
  // gcc would clear a known mask's bits in place, and then move each sample to where it is stored.
  const volatile uint16_t opaque_mask = top_bits(kDepth);
  const Words mask = hn::Set(kU16, opaque_mask);
  for (const uint16_t* end = to + count; to < end;) {
    if constexpr (kSamples == 3) {
      // Two at a time, and by LLVM's estimates quicker than with a load that takes them apart.
      const Words loaded[]{hn::LoadU(kU16, from), hn::LoadU(kU16, from + kWords),
                           hn::LoadU(kU16, from + 2 * kWords), hn::LoadU(kU16, from + 3 * kWords)};
      const Words first[]{hn::ConcatEven(kU16, loaded[1], loaded[0]),
                          hn::ConcatOdd(kU16, loaded[1], loaded[0])};
      const Words second[]{hn::ConcatEven(kU16, loaded[3], loaded[2]),
                           hn::ConcatOdd(kU16, loaded[3], loaded[2])};
      store_three<kDepth>(first, mask, to);
      store_three<kDepth>(second, mask, to + 3 * kWords);
    } else {
      Words words[4];
      hn::LoadInterleaved4(kU16, from, words[0], words[1], words[2], words[3]);
      hn::StoreInterleaved4(sample_in<kDepth, 0>(words, mask), sample_in<kDepth, 1>(words, mask),
                            sample_in<kDepth, 2>(words, mask), sample_in<kDepth, 3>(words, mask),
                            kU16, to);
    }
    from += 4 * kWords;
    to += (kSamples == 3 ? 6 : 4) * kWords;
  }
}

BlockFunction block_function(const Layout& input) {
  if (input.name == "10le32")
    return unpack_blocks<10, 3>;
  return input.name == "14cru" ? unpack_blocks<14, 4> : nullptr;
}
#else
BlockFunction block_function(const Layout& /*input*/) { return nullptr; }
#endif

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bayerpacked::raw::simd {

BAYERPACKED_EXPORT(block_function);

namespace {

class BlockUnpacker final : public VectorKernel {
 public:
  BlockUnpacker(const Layout& input, HWY_NAMESPACE::BlockFunction function)
      : input_(input), function_(function) {}

  void convert(const Run& run) const override {
    function_(run.source + run.first / input_.group_pixels * input_.group_bytes, run.count,
              run.target);
  }

 private:
  const Layout& input_;
  HWY_NAMESPACE::BlockFunction function_;
};

}  // namespace

std::unique_ptr<Kernel> make_block_unpacker(const Layout& input, const Layout& output) {
  const auto function = BAYERPACKED_DISPATCH(block_function)(input);
  if (function == nullptr || Output(output).finish != Finish::nothing)
    return nullptr;
  return std::make_unique<BlockUnpacker>(input, function);
}

}  // namespace bayerpacked::raw::simd
#endif
