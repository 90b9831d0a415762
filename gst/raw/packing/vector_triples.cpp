// SPDX-License-Identifier: LGPL-2.1-or-later
// Two samples in three bytes, of which two are their high bytes. NEON loads such groups apart by
// itself, and then needs no shuffle.
#include "raw/format/fields.h"
#include "raw/packing/vectorised.h"
#include "raw/simd/config.h"

#ifndef BAYERPACKED_TRIPLE
#define BAYERPACKED_TRIPLE
namespace bayerpacked::raw::simd {

struct Triple {
  bool tail_is_last;  // or else between the high bytes
  std::array<uint8_t, 2> shifts;
  uint8_t mask;
};

using TripleFunction = void (*)(const Triple&, const uint8_t*, size_t, uint8_t*);

}  // namespace bayerpacked::raw::simd
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/packing/vector_triples.cpp"
#include <hwy/foreach_target.h>

#include "raw/simd/common-inl.h"

HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

#if BAYERPACKED_VECTOR_TARGET && HWY_ARCH_ARM
template <bool kTailIsLast, bool kNarrows>
void unpack_triples(const Triple& triple, const uint8_t* source, size_t count, uint8_t* target) {
  const Bytes even_shift = hn::Set(kU8, triple.shifts[0]);
  const Bytes odd_shift = hn::Set(kU8, triple.shifts[1]);
  const Bytes mask = hn::Set(kU8, triple.mask);
  for (const uint8_t* end = source + count + count / 2; source < end; source += 3 * kBytes) {
    Bytes even;
    Bytes odd;
    Bytes tail;
    hn::LoadInterleaved3(kU8, source, even, kTailIsLast ? odd : tail, kTailIsLast ? tail : odd);
    if constexpr (kNarrows) {
      hn::StoreInterleaved2(even, odd, kU8, target);
    } else {
      hn::StoreInterleaved4(hn::And(hn::Shl(tail, even_shift), mask), even,
                            hn::And(hn::Shl(tail, odd_shift), mask), odd, kU8, target);
    }
    target += (kNarrows ? 2 : 4) * kBytes;
  }
}

TripleFunction triple_function(bool tail_is_last, bool narrows) {
  if (narrows)
    return tail_is_last ? unpack_triples<true, true> : unpack_triples<false, true>;
  return tail_is_last ? unpack_triples<true, false> : unpack_triples<false, false>;
}
#else
TripleFunction triple_function(bool /*tail_is_last*/, bool /*narrows*/) { return nullptr; }
#endif

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bayerpacked::raw::simd {

BAYERPACKED_EXPORT(triple_function);

namespace {

struct Plan {
  Triple triple{};
  TripleFunction function = nullptr;
};

Plan plan_for(const Group& group, const Output& output) {
  if (group.bytes != 3 || group.samples.size() != 2 || output.finish == Finish::shift_and_order)
    return {};
  const SampleFields& even = group.samples[0];
  const SampleFields& odd = group.samples[1];
  const auto fits = [&](const SampleFields& sample) {
    return sample.high.shift == 0 &&
           (sample.low.mask == 0 ||
            (!sample.low.spans_two_bytes() && sample.low.first == 3 - odd.high.first));
  };
  if (even.high.first != 0 || !fits(even) || !fits(odd))
    return {};
  const Triple triple{odd.high.first == 1,
                      {static_cast<uint8_t>(even.low.shift), static_cast<uint8_t>(odd.low.shift)},
                      even.low.mask};
  return {triple, BAYERPACKED_DISPATCH(triple_function)(triple.tail_is_last,
                                                        output.finish == Finish::narrow)};
}

class TripleUnpacker final : public VectorKernel {
 public:
  explicit TripleUnpacker(const std::array<Plan, 2>& rows) : rows_(rows) {}

  void convert(const Run& run) const override {
    const Plan& plan = rows_[run.row % 2];
    plan.function(plan.triple, run.source + run.first / 2 * 3, run.count, run.target);
  }

 private:
  std::array<Plan, 2> rows_;
};

}  // namespace

std::unique_ptr<Kernel> make_triple_unpacker(Format input, const Layout& output) {
  const auto plan_of_row = [&](size_t y) {
    return plan_for(pixel_group(*input.layout, colour_at(input.order, 0, y)), Output(output));
  };
  const std::array rows{plan_of_row(0), plan_of_row(1)};
  if (rows[0].function == nullptr || rows[1].function == nullptr)
    return nullptr;
  return std::make_unique<TripleUnpacker>(rows);
}

}  // namespace bayerpacked::raw::simd
#endif
