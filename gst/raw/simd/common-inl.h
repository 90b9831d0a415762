// SPDX-License-Identifier: LGPL-2.1-or-later
// What the vector kernels share. Highway includes this once for each target, hence the toggle.
#if defined(BAYERPACKED_COMMON_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BAYERPACKED_COMMON_INL_H
#undef BAYERPACKED_COMMON_INL_H
#else
#define BAYERPACKED_COMMON_INL_H
#endif

#include <hwy/highway.h>

#include <vector>

#include "raw/rows/kernel.h"
#include "raw/simd/cpu.h"
#include "raw/simd/output.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<uint8_t> kU8;
constexpr hn::ScalableTag<uint16_t> kU16;
constexpr hn::ScalableTag<uint32_t> kU32;
constexpr hn::ScalableTag<int32_t> kI32;
constexpr hn::ScalableTag<float> kF32;
constexpr size_t kBytes = hn::MaxLanes(kU8);
constexpr size_t kWords = kBytes / 2;
static_assert(kBytes >= kBlockBytes && kBytes <= kMaxVectorBytes);
// Turns between branches in a loop whose loads must all come before its stores.
constexpr int kUnroll = HWY_ARCH_ARM_A64 ? 4 : kIsArm ? 2 : 1;

using Bytes = hn::Vec<hn::ScalableTag<uint8_t>>;
using Words = hn::Vec<hn::ScalableTag<uint16_t>>;
using Floats = hn::Vec<hn::ScalableTag<float>>;
using Pairs = hn::Vec<hn::ScalableTag<uint32_t>>;

// Memory is addressed as bytes throughout, since rows may start at any address.
HWY_INLINE Words load_words(const uint8_t* source) {
  return hn::BitCast(kU16, hn::LoadU(kU8, source));
}

HWY_INLINE void store_words(Words words, uint8_t* target) {
  hn::StoreU(hn::BitCast(kU8, words), kU8, target);
}

// Moves 32-bit lanes between blocks, of which the narrowest vectors have just one.
HWY_INLINE Bytes across_blocks(Bytes bytes, [[maybe_unused]] Pairs lanes) {
  if constexpr (kBytes == kBlockBytes)
    return bytes;
  else
    return hn::BitCast(
        kU8, hn::TableLookupLanes(hn::BitCast(kU32, bytes), hn::IndicesFromVec(kU32, lanes)));
}

HWY_INLINE Words shuffled(Words words, Bytes picks) {
  return hn::BitCast(kU16, hn::TableLookupBytes(hn::BitCast(kU8, words), picks));
}

// The high byte of each word of `first`, then of `second`.
HWY_INLINE Bytes high_bytes(Words first, Words second) {
  return hn::ConcatOdd(kU8, hn::BitCast(kU8, second), hn::BitCast(kU8, first));
}

HWY_INLINE Bytes byte_order(bool swap) {
  const Bytes in_block = hn::And(hn::Iota(kU8, 0), hn::Set(kU8, kBlockBytes - 1));
  return hn::Xor(in_block, hn::Set(kU8, swap ? 1 : 0));
}

HWY_INLINE Words swapped(Words words) {
#if HWY_ARCH_ARM
  return Words(vreinterpretq_u16_u8(vrev16q_u8(hn::BitCast(kU8, words).raw)));
#else
  return shuffled(words, byte_order(true));
#endif
}

HWY_INLINE Words shift_and_order(Words samples, int down, Bytes order) {
  return shuffled(hn::ShiftRightSame(samples, down), order);
}

// Goes through a table of steps again and again.
template <typename Step, typename LoadedStep>
class Cycling {
 public:
  HWY_INLINE explicit Cycling(const std::vector<Step>& steps)
      : first_(&steps.front()), last_(&steps.back()), next_(first_) {}

  HWY_INLINE LoadedStep next() {
    const Step* step = next_;
    next_ = step == last_ ? first_ : step + 1;
    return LoadedStep(*step);
  }

 private:
  const Step* first_;
  const Step* last_;
  const Step* next_;
};

// The same for a table of one step, which can stay in registers.
template <typename Step, typename LoadedStep>
class Steady {
 public:
  HWY_INLINE explicit Steady(const std::vector<Step>& steps) : step_(steps.front()) {}

  [[nodiscard]] HWY_INLINE const LoadedStep& next() const { return step_; }

 private:
  LoadedStep step_;
};

// Stores at least `count` samples from source.next() or next_two(), a few vectors at a time.
template <Finish kFinish, typename Source>
HWY_INLINE void store_samples(Source& source, size_t count, const Output& output, uint8_t* target) {
  const int down = output.down;
  const Bytes order = byte_order(output.swap);
  const uint8_t* const end = target + count * (kFinish == Finish::narrow ? 1 : 2);
  while (target < end) {
    // All loads come first, or each would have to wait for the store before it.
    Words samples[2 * kUnroll];
#pragma GCC unroll 8
    for (int i = 0; i < 2 * kUnroll; i += 2) {
      if constexpr (requires { source.next(); }) {
        samples[i] = source.next();
        samples[i + 1] = source.next();
      } else {
        source.next_two(samples[i], samples[i + 1]);
      }
    }
#pragma GCC unroll 8
    for (int i = 0; i < 2 * kUnroll; i += kFinish == Finish::narrow ? 2 : 1, target += kBytes) {
      if constexpr (kFinish == Finish::narrow)
        hn::StoreU(high_bytes(samples[i], samples[i + 1]), kU8, target);
      else if constexpr (kFinish == Finish::shift_and_order)
        store_words(shift_and_order(samples[i], down, order), target);
      else
        store_words(samples[i], target);
    }
  }
}

template <typename Source>
HWY_INLINE void store_samples(Source& source, size_t count, const Output& output, uint8_t* target) {
  if (output.finish == Finish::nothing)
    store_samples<Finish::nothing>(source, count, output, target);
  else if (output.finish == Finish::narrow)
    store_samples<Finish::narrow>(source, count, output, target);
  else
    store_samples<Finish::shift_and_order>(source, count, output, target);
}

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
