// SPDX-License-Identifier: LGPL-2.1-or-later
// The one vector loop that writes every lossless packed layout. Its tables say which.
#include "raw/format/plain.h"
#include "raw/packing/pack_tables.h"
#include "raw/packing/scalar.h"
#include "raw/packing/vectorised.h"
#include "raw/packing/words.h"
#include "raw/simd/config.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/packing/vector_pack.cpp"
#include <hwy/foreach_target.h>

#include "raw/simd/common-inl.h"

HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

// Makes `bytes` from little-endian words whose samples a shift by `up` brings to the top.
using PackFunction = void (*)(const PackCycle&, const uint8_t* words, int up, size_t bytes,
                              uint8_t* target);

#if BAYERPACKED_VECTOR_TARGET
// The OR of several shuffles of one shifted field.
template <size_t kPicks>
struct Picks {
  HWY_INLINE explicit Picks(const Table<uint8_t>* picks)
      : first(hn::Load(kU8, picks->data())), rest(picks + 1) {}

  [[nodiscard]] HWY_INLINE Bytes of(Bytes fields) const {
    const Bytes picked = hn::TableLookupBytesOr0(fields, first);
    if constexpr (kPicks == 1)
      return picked;
    else
      return hn::Or(picked, rest.of(fields));
  }

  Bytes first;
  Picks<kPicks - 1> rest;
};

template <>
struct Picks<0> {
  explicit Picks(const Table<uint8_t>* /*picks*/) {}
};

struct Depth {
  HWY_INLINE explicit Depth(unsigned bits)
      : mask(hn::Set(kU16, top_bits(bits))),
        low_mask(hn::Set(kU16, top_bits(bits) & 0xff)),
        half(hn::Set(kU16, 0x8000 >> bits)) {}

  Words mask;
  Words low_mask;
  Words half;  // of the lowest bit
};

template <bool kFullGreen>
struct LoadedGather {
  HWY_INLINE explicit LoadedGather(const GatherStep& step)
      : spread(hn::Load(kU32, step.spread.data())),
        left(hn::Load(kU8, step.left.data())),
        right(hn::Load(kU8, step.right.data())),
        advance(step.advance) {}

  HWY_INLINE Words take(const uint8_t*& words, int up, const Depth& depth) const {
    const Words samples =
        hn::ShiftLeftSame(hn::BitCast(kU16, across_blocks(hn::LoadU(kU8, words), spread)), up);
    words += advance;
    if constexpr (!kFullGreen)
      return samples;
    const Words pixels = hn::And(samples, depth.mask);
    return hn::Add(hn::AverageRound(shuffled(pixels, left), shuffled(pixels, right)), depth.half);
  }

  Pairs spread;
  Bytes left;
  Bytes right;
  size_t advance;
};

template <size_t kHighPicks, size_t kLowPicks>
struct LoadedScatter {
  HWY_INLINE explicit LoadedScatter(const ScatterStep& step)
      : high_shift(hn::Load(kU16, step.high_shift.data())),
        low_shift(hn::Load(kU16, step.low_shift.data())),
        high_picks(step.high_picks.data()),
        low_picks(step.low_picks.data()),
        join(hn::Load(kU32, step.join.data())),
        overlap(hn::Load(kU32, step.overlap.data())),
        overlap_mask(hn::BitCast(kU8, hn::Load(kU32, step.overlap_mask.data()))),
        overlaps(step.overlaps),
        advance(step.advance) {}

  HWY_INLINE void put(Words samples, const Depth& depth, uint8_t*& target) const {
    Bytes bytes = high_picks.of(hn::BitCast(kU8, hn::Mul(hn::ShiftRight<8>(samples), high_shift)));
    if constexpr (kLowPicks > 0)
      bytes = hn::Or(bytes, low_picks.of(hn::BitCast(
                                kU8, hn::Mul(hn::And(samples, depth.low_mask), low_shift))));
    Bytes joined = across_blocks(bytes, join);
    if (kBytes > kBlockBytes && overlaps)
      joined = hn::Or(joined, hn::And(across_blocks(bytes, overlap), overlap_mask));
    hn::StoreU(joined, kU8, target);
    target += advance;
  }

  Words high_shift;
  Words low_shift;
  Picks<kHighPicks> high_picks;
  Picks<kLowPicks> low_picks;
  Pairs join;
  Pairs overlap;
  Bytes overlap_mask;
  bool overlaps;
  size_t advance;
};

template <typename Gathers, typename Scatters>
void pack(const PackCycle& cycle, const uint8_t* words, int up, size_t bytes, uint8_t* target) {
  const Depth depth(cycle.depth);
  Gathers gathers(cycle.gathers);
  Scatters scatters(cycle.scatters);
  for (const uint8_t* const end = target + bytes; target < end;)
    scatters.next().put(gathers.next().take(words, up, depth), depth, target);
}

template <size_t kHighPicks, size_t kLowPicks>
PackFunction pack_with(const PackCycle& cycle) {
  using OneScatter = Steady<ScatterStep, LoadedScatter<kHighPicks, kLowPicks>>;
  using Scatters = Cycling<ScatterStep, LoadedScatter<kHighPicks, kLowPicks>>;
  using GreenGathers = Cycling<GatherStep, LoadedGather<true>>;
  if (cycle.full_green)
    return cycle.scatters.size() == 1 ? pack<GreenGathers, OneScatter>
                                      : pack<GreenGathers, Scatters>;
  if (cycle.gathers.size() == 1 && cycle.scatters.size() == 1)
    return pack<Steady<GatherStep, LoadedGather<false>>, OneScatter>;
  return pack<Cycling<GatherStep, LoadedGather<false>>, Scatters>;
}

PackFunction pack_function(const PackCycle& cycle) {
  if (cycle.high_picks == 1 && cycle.low_picks == 0)
    return pack_with<1, 0>(cycle);
  if (cycle.low_picks <= 1)
    return pack_with<kMaxHighPicks, 1>(cycle);
  if (cycle.high_picks == 1)
    return cycle.low_picks == 2 ? pack_with<1, 2>(cycle) : pack_with<1, kMaxLowPicks>(cycle);
  return cycle.low_picks == 2 ? pack_with<kMaxHighPicks, 2>(cycle)
                              : pack_with<kMaxHighPicks, kMaxLowPicks>(cycle);
}
#else
PackFunction pack_function(const PackCycle& /*cycle*/) { return nullptr; }
#endif

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bayerpacked::raw::simd {

BAYERPACKED_EXPORT(pack_function);

namespace {

class Packer final : public VectorKernel {
 public:
  Packer(const Frame& input, const Layout& output)
      : width_(input.width),
        output_(output),
        reader_(*input.format.layout),
        edges_(make_scalar_packer(input, output)),
        rows_{plan_for(colour_at(input.format.order, 0, 0)),
              plan_for(colour_at(input.format.order, 0, 1))} {}

  // Scalar code takes a row's partial last group, and a Full-G group that lacks a neighbour.
  void convert(const Run& run) const override {
    const Plan& plan = rows_[run.row % 2];
    const size_t group = output_.group_pixels;
    const size_t head = run.first < plan.pixels_before ? std::min(group, run.count) : 0;
    const size_t usable = std::min(run.count, width_ - plan.pixels_after - run.first);
    const size_t tail = std::max(head, usable / group * group);
    if (head > 0)
      edges_->convert({run.source, 0, head, run.row, run.target});
    const size_t head_bytes = head > 0 ? output_.group_bytes : 0;
    const size_t tail_bytes = tail / group * output_.group_bytes;
    if (tail > head) {
      RunWords spare;
      const uint8_t* words =
          reader_.words(run.source, run.first + head - plan.pixels_before,
                        plan.pixels_before + tail - head + plan.pixels_after, spare);
      plan.function(plan.cycle, words, reader_.up(), tail_bytes - head_bytes,
                    run.target + head_bytes);
    }
    if (tail < run.count)
      edges_->convert(
          {run.source, run.first + tail, run.count - tail, run.row, run.target + tail_bytes});
  }

 private:
  struct Plan {
    PackCycle cycle;
    HWY_NAMESPACE::PackFunction function;
    // The neighbours that extra greens need.
    size_t pixels_before;
    size_t pixels_after;
  };

  [[nodiscard]] Plan plan_for(Colour first) const {
    PackCycle cycle = plan_pack(output_, first, vector_bytes());
    const auto function = BAYERPACKED_DISPATCH(pack_function)(cycle);
    const bool full_green = output_.packing->full_green;
    return {std::move(cycle), function, full_green && first != Colour::green ? 1U : 0U,
            full_green && first == Colour::green ? 1U : 0U};
  }

  size_t width_;
  const Layout& output_;
  WordReader reader_;
  std::unique_ptr<Kernel> edges_;
  std::array<Plan, 2> rows_;
};

}  // namespace

std::unique_ptr<Kernel> make_packer(const Frame& input, const Layout& output) {
  return std::make_unique<Packer>(input, output);
}

}  // namespace bayerpacked::raw::simd
#endif
