// SPDX-License-Identifier: LGPL-2.1-or-later
// The one vector loop for every lossless packed layout. Its tables say which.
#define BAYERPACKED_WITHOUT_AVX512 1

#include "raw/packing/unpack_tables.h"
#include "raw/packing/vectorised.h"
#include "raw/simd/config.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/packing/vector_unpack.cpp"
#include <hwy/foreach_target.h>

#include "raw/simd/common-inl.h"

HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

using UnpackFunction = void (*)(const UnpackCycle&, const uint8_t*, size_t, const Output&,
                                uint8_t*);

#if BAYERPACKED_VECTOR_TARGET
struct LoadedWindow {
  HWY_INLINE explicit LoadedWindow(const Window& window)
      : pick(hn::Load(kU8, window.pick.data())),
        shift(hn::Load(kU16, window.shift.data())),
        low_byte_shift(hn::Load(kU8, window.low_byte_shift.data())),
        offsets(window.offsets) {}

  HWY_INLINE Bytes bytes(const uint8_t* group) const {
#if HWY_TARGET == HWY_AVX2
    constexpr hn::Full128<uint8_t> kBlock;
    return hn::Combine(kU8, hn::LoadU(kBlock, group + offsets[1]),
                       hn::LoadU(kBlock, group + offsets[0]));
#else
    static_assert(kBytes == kBlockBytes);
    return hn::LoadU(kU8, group + offsets[0]);
#endif
  }
  [[nodiscard]] HWY_INLINE Words words(Bytes loaded) const {
    return hn::BitCast(kU16, hn::TableLookupBytes(loaded, pick));
  }

  Bytes pick;
  Words shift;
  Bytes low_byte_shift;
  std::array<unsigned, kMaxUnpackBlocks> offsets;
};

// In each block, the high bytes of `first` and then those of `second`.
HWY_INLINE Bytes high_bytes_by_block(Words first, Words second) {
#if HWY_TARGET == HWY_AVX2
  return Bytes{_mm256_packus_epi16(hn::ShiftRight<8>(first).raw, hn::ShiftRight<8>(second).raw)};
#else
  return high_bytes(first, second);
#endif
}

struct LoadedUnpackStep {
  HWY_INLINE explicit LoadedUnpackStep(const UnpackStep& step)
      : first(step.windows[0]), second(step.windows[1]), advance(step.advance) {}

  LoadedWindow first;
  LoadedWindow second;
  size_t advance;
};

template <Method kMethod, typename Steps>
struct Source {
  HWY_INLINE Words next() {
    const LoadedUnpackStep& step = steps.next();
    const Bytes bytes = step.first.bytes(group);
    const Words words = step.first.words(bytes);
#if HWY_ARCH_ARM
    if constexpr (kMethod == Method::split_word) {
      group += step.advance;
      return hn::And(hn::BitCast(kU16, hn::Shl(hn::BitCast(kU8, words), step.first.low_byte_shift)),
                     mask);
    }
#endif
    Words samples = hn::Mul(words, step.first.shift);
    if constexpr (kMethod == Method::two_fields) {
      const Words low = hn::MulHigh(step.second.words(bytes), hn::ShiftLeft<8>(step.second.shift));
      samples = hn::BitCast(kU16, hn::OddEven(hn::BitCast(kU8, samples), hn::BitCast(kU8, low)));
    } else if constexpr (kMethod == Method::two_windows) {
      if constexpr (!kIsArm)
        prefetch();
      const Words second = hn::Mul(step.second.words(step.second.bytes(group)), step.second.shift);
      samples = hn::BitCast(kU16, high_bytes_by_block(samples, second));
    }
    group += step.advance;
    samples = hn::And(samples, mask);
    if constexpr (kMethod == Method::split_word)
      samples = hn::Or(samples, hn::And(words, hn::Set(kU16, 0xff00)));
    return samples;
  }

  // The longest method keeps the CPU from running far enough ahead to keep memory busy. Asking for
  // the input alone gains little. Addresses may lie past the buffers, so they are kept as numbers.
  HWY_INLINE void prefetch() {
    constexpr uintptr_t kInputAhead = 4096;
    constexpr uintptr_t kOutputAhead = 1024;
    __builtin_prefetch(reinterpret_cast<void*>(reinterpret_cast<uintptr_t>(group) + kInputAhead));
    __builtin_prefetch(reinterpret_cast<void*>(target + kOutputAhead), 1);
    target += kBytes;
  }

  Steps steps;
  Words mask;
  const uint8_t* group;
  uintptr_t target;
};

template <Method kMethod, typename Steps>
void unpack(const UnpackCycle& cycle, const uint8_t* group, size_t count, const Output& output,
            uint8_t* target) {
  const Words mask =
      hn::Set(kU16, cycle.low_mask | (kMethod == Method::split_word && !kIsArm ? 0 : 0xff00));
  Source<kMethod, Steps> source{Steps(cycle.steps), mask, group,
                                reinterpret_cast<uintptr_t>(target)};
  store_samples(source, count, output, target);
}

template <Method kMethod>
UnpackFunction unpack_by(const UnpackCycle& cycle) {
  return cycle.steps.size() == 1 ? unpack<kMethod, Steady<UnpackStep, LoadedUnpackStep>>
                                 : unpack<kMethod, Cycling<UnpackStep, LoadedUnpackStep>>;
}

UnpackFunction unpack_function(const UnpackCycle& cycle) {
  if (cycle.method == Method::one_run)
    return unpack_by<Method::one_run>(cycle);
  if (!kIsArm && cycle.method == Method::two_fields)
    return unpack_by<Method::two_fields>(cycle);
  return cycle.method == Method::split_word ? unpack_by<Method::split_word>(cycle)
                                            : unpack_by<Method::two_windows>(cycle);
}
#else
UnpackFunction unpack_function(const UnpackCycle& /*cycle*/) { return nullptr; }
#endif

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bayerpacked::raw::simd {

BAYERPACKED_EXPORT(unpack_function);

namespace {

class Unpacker final : public MemoryBoundKernel {
 public:
  Unpacker(Format input, const Layout& output)
      : layout_(*input.layout),
        output_(output),
        rows_{plan_for(colour_at(input.order, 0, 0)), plan_for(colour_at(input.order, 0, 1))} {}

  void convert(const Run& run) const override {
    const Plan& plan = rows_[run.row % 2];
    const size_t groups = static_cast<unsigned>(run.first) / layout_.group_pixels;
    plan.function(plan.cycle, run.source + groups * layout_.group_bytes, run.count, output_,
                  run.target);
  }

 private:
  static_assert(kWidestBytes == kMaxUnpackBlocks * kBlockBytes);

  struct Plan {
    UnpackCycle cycle;
    HWY_NAMESPACE::UnpackFunction function;
  };

  [[nodiscard]] Plan plan_for(Colour first) const {
    UnpackCycle cycle =
        plan_unpack(pixel_group(layout_, first), std::min(vector_bytes(), kWidestBytes));
    const auto function = BAYERPACKED_DISPATCH(unpack_function)(cycle);
    return {std::move(cycle), function};
  }

  const Layout& layout_;
  Output output_;
  std::array<Plan, 2> rows_;  // only Full-G differs between even and odd rows
};

}  // namespace

std::unique_ptr<Kernel> make_unpacker(Format input, const Layout& output) {
  return std::make_unique<Unpacker>(input, output);
}

}  // namespace bayerpacked::raw::simd
#endif
