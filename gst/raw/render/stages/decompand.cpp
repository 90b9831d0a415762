// SPDX-License-Identifier: LGPL-2.1-or-later
// Takes a companded sensor's codes to linear samples. A curve that only gets steeper is the highest
// of its lines at every code, which vectors find without looking anything up. That costs more with
// each knee, so a curve of many, or of any other shape, goes through a table.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/decompand.cpp"

#include "raw/control/decompand_curve.h"
#include "raw/render/builder.h"
#include "raw/render/fixed_point.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

// With more, the table is quicker on AVX2.
constexpr size_t kMostLines = 6;

// The result is the highest (sample - root) * slope, held between the limits and rounded down.
struct Lines {
  std::array<float, kMostLines> roots;
  std::array<float, kMostLines> slopes;
  size_t count;
  float least;
  float most;
};

void follow_lines(const Job& job, const Lines& lines) {
  const Lane* in = job.in[0].at(0);
  for (ptrdiff_t x = 0; x < 2 * job.pairs; x++) {
    const auto sample = static_cast<float>(sample_at(in, x));
    float light = lines.least;
    for (size_t i = 0; i < lines.count; i++)
      light = std::max(light, (sample - lines.roots[i]) * lines.slopes[i]);
    store_little(reinterpret_cast<uint8_t*>(job.out[0] + x),
                 static_cast<Lane>(std::min(light, lines.most)));
  }
}

void look_up(const Job& job, const Lane* table, unsigned shift) {
  const Lane* in = job.in[0].at(0);
  auto* out = reinterpret_cast<uint8_t*>(job.out[0]);
#pragma GCC unroll 8
  for (ptrdiff_t x = 0, width = 2 * job.pairs; x < width; x++)
    store_little(out + 2 * x, table[sample_at(in, x) >> shift]);
}

// Knees beyond what 16 bits show do not count.
std::optional<Lines> lines_for(const Decompanding& wanted) {
  const std::span<const Knee> knees = wanted.curve->knees();
  // The half makes rounding down round to the nearest.
  const auto value = [&](const Knee& knee) {
    return (knee.light - wanted.base) * wanted.zoom + 0.5;
  };
  const auto limit = [&](const Knee& knee) {
    return static_cast<float>(std::clamp<double>(value(knee), 0, UINT16_MAX));
  };
  Lines lines{{}, {}, 0, limit(knees.front()), limit(knees.back())};
  double steepest = 0;
  for (size_t i = 0; i + 1 < knees.size() && value(knees[i]) < UINT16_MAX; i++) {
    const double slope =
        (value(knees[i + 1]) - value(knees[i])) / (knees[i + 1].code - knees[i].code);
    if (slope < steepest || i == kMostLines)
      return std::nullopt;
    steepest = slope;
    lines.roots.at(i) = static_cast<float>(knees[i].code - value(knees[i]) / slope);
    lines.slopes.at(i) = static_cast<float>(slope);
    lines.count++;
  }
  return lines;
}

}  // namespace
}  // namespace bayerpacked::raw::scalar
#endif

#include <hwy/foreach_target.h>

#include "raw/render/floats-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

template <size_t kCount>
HWY_INLINE Pairs on_lines(Floats samples, const Lines& lines) {
  Floats light = every(lines.least);
#pragma GCC unroll 8
  for (size_t i = 0; i < kCount; i++)
    light =
        at_least(light, hn::Mul(hn::Sub(samples, every(lines.roots[i])), every(lines.slopes[i])));
  return hn::BitCast(kU32, truncated(hn::Min(light, every(lines.most))));
}

// Lines that are not counted are level at 0, so a few more do no harm.
template <size_t kCount>
void follow(const Job& job, Lines lines) {
  const Lane* in = job.in[0].at(0);
  Lane* out = job.out[0];
  for (ptrdiff_t x = 0, width = 2 * job.pairs; x < width; x += kLanes) {
    const Words samples = load(in + x);
    const Pairs even = on_lines<kCount>(low_halves(samples), lines);
    const Pairs odd = on_lines<kCount>(high_halves(samples), lines);
    store(hn::BitCast(kU16, hn::Or(even, hn::ShiftLeft<16>(odd))), out + x);
  }
}

void follow_lines(const Job& job, const Lines& lines) {
  (lines.count <= 2 ? follow<2> : lines.count <= 4 ? follow<4> : follow<kMostLines>)(job, lines);
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {
namespace {

class DecompandStage final : public Stage {
 public:
  using Function = void (*)(const Job&, const scalar::Lines&);

  DecompandStage(Function kernel, unsigned depth)
      : kernel_(kernel), shift_(16 - depth), table_(size_t{1} << depth) {}

  void prepare(const FrameParams& params) override {
    const Decompanding& wanted = params.decompanding;
    lines_ = scalar::lines_for(wanted);
    if (!lines_)
      wanted.curve->fill(table_, wanted.zoom, wanted.base);
  }

  void process(const Job& job) const override {
    if (lines_)
      kernel_(job, *lines_);
    else
      scalar::look_up(job, table_.data(), shift_);
  }

 private:
  Function kernel_;
  unsigned shift_;
  std::optional<scalar::Lines> lines_;
  std::vector<Lane> table_;
};

}  // namespace

void add_decompand(Builder& builder) {
  if (!builder.holds(
          [](const FrameParams& params) { return params.decompanding.curve != nullptr; }))
    return;
  builder.add(
      {"decompand", {{builder.last()}}, builder.last_shape().output},
      std::make_unique<DecompandStage>(BAYERPACKED_KERNEL(builder.uses_vectors(), follow_lines),
                                       builder.config().input.format.layout->depth));
}

}  // namespace bayerpacked::raw
#endif
