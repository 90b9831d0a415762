// SPDX-License-Identifier: LGPL-2.1-or-later
// With AVX2 or AVX-512, the last step of demosaicing, the colour transform and writing 8 bits as
// one stage, whose values never leave the registers. It gives the bytes of the stages that it
// replaces.
//
// One loop serves every kind of row. It takes the green site for the even pixel and the row's own
// colour for red, and the writer puts them in their places.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/avx_output.cpp"

#include "raw/render/stages/colour.h"
#include "raw/render/writer.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw {
namespace {

// The second has red and blue exchanged.
using Writers = std::array<Writer8, 2>;
using FusedKernel = void (*)(const Job&, const Writers&);

}  // namespace
}  // namespace bayerpacked::raw
#endif

#include <hwy/foreach_target.h>

#include "raw/render/site_rows-inl.h"
#include "raw/render/writer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
template <typename Method>
HWY_INLINE RgbPairs light_at(const Method& method, const LoadedTransform& colour, ptrdiff_t i) {
  const auto [at_green, at_colour] = method.at(i);
  return colour.corrected({{at_green.own, at_colour.own},
                           {at_green.green, at_colour.green},
                           {at_green.other, at_colour.other}});
}

template <typename Method, Packing8 kPacking>
void write_stretch(const Job& job, ptrdiff_t first, ptrdiff_t pairs, const Writers& writers,
                   const OutputRow& row) {
  const Exchanged exchanged{
      .parities = colour_parity(job.order, job.y) == 0,
      .colours = row_has_red(job.order, job.y) == writers[0].format.blue_first};
  const Writer8& writer = writers[exchanged.colours ? 1 : 0];
  const Method method(job, first);
  const LoadedTransform colour(writer.colour);
  const LoadedWriter<kPacking> output(writer, row, exchanged);
  // Each turn asks for its share of the next input, so that memory works while we compute.
  const uint8_t* next = job.next_input.data();
  const size_t share = first == 0 ? job.next_input.size() / (job.pairs / kLanes + 1) : 0;
  // A turn's chain of instructions is longer than a CPU looks ahead, so two halves overlap.
  RgbPairs light = light_at(method, colour, 0);
  for (ptrdiff_t i = 0; i < pairs; i += kLanes, next += share) {
    __builtin_prefetch(next);
    if constexpr (kBytes == kCacheLineBytes)
      __builtin_prefetch(next + share / 2);
    const RgbPairs codes = colour.curved(light);
    light = light_at(method, colour, i + kLanes);
    output.put(codes, i);
  }
}

template <typename Method, size_t... kPackings>
constexpr auto stretch_writers(std::index_sequence<kPackings...> /*all*/) {
  return std::array{write_stretch<Method, Packing8{kPackings}>...};
}

template <typename Method>
void demosaic_and_write(const Job& job, const Writers& writers) {
  static constexpr auto kWriters = stretch_writers<Method>(std::make_index_sequence<kPackings8>());
  write_8_bits(job, writers[0].format,
               [&](Packing8 packing, ptrdiff_t first, ptrdiff_t pairs, const OutputRow& row) {
                 kWriters[static_cast<size_t>(packing)](job, first, pairs, writers, row);
               });
}

FusedKernel fused_kernel(bool is_bilinear) {
  return is_bilinear ? demosaic_and_write<Interpolator> : demosaic_and_write<Reconstructor<>>;
}
#else
FusedKernel fused_kernel(bool /*is_bilinear*/) { return nullptr; }
#endif

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bayerpacked::raw {

void add_avx_output(Builder& builder) {
  const std::string_view before = builder.nodes()[builder.last() - 1].shape.name;
  if (!builder.uses_vectors() || builder.last_shape().name != kColourAndOutputStage ||
      (before != "bilinear" && before != "reconstruction"))
    return;
  using namespace simd;
  BAYERPACKED_EXPORT(fused_kernel);
  const FusedKernel kernel = BAYERPACKED_DISPATCH(fused_kernel)(before == "bilinear");
  if (kernel == nullptr)
    return;
  builder.remove_last();
  builder.add({"AVX demosaicing and output", builder.remove_last(), kChromaSums}, kernel,
              [config = builder.config()](const FrameParams& params) {
                const Writer8 writer =
                    make_writer8(config.format, matrix_for(config, params), params.transfer);
                return Writers{writer, with_colours_exchanged(writer)};
              });
}

}  // namespace bayerpacked::raw
#endif
