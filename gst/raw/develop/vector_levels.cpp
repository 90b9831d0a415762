// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/develop/vector_levels.h"

#include "raw/format/plain.h"
#include "raw/packing/words.h"
#include "raw/simd/config.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/develop/vector_levels.cpp"
#include <hwy/foreach_target.h>

#include "raw/develop/srgb-inl.h"

HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

using LevelsFunction = void (*)(const Tone&, const Run& words, int up, const Output&);

#if BAYERPACKED_VECTOR_TARGET
template <bool kSrgb>
class ToneSource {
 public:
  HWY_INLINE ToneSource(const Tone& tone, const Run& run, int up, const Output& output)
      : black_(hn::Set(kU16, static_cast<uint16_t>(tone.black))),
        even_gain_(hn::Set(kF32, tone.gains[run.row % 2][run.first % 2])),
        odd_gain_(hn::Set(kF32, tone.gains[run.row % 2][1 - run.first % 2])),
        ceiling_(hn::Set(kF32, tone.ceiling)),
        white_(hn::Set(kF32, top_bits(16 - output.down))),
        // Half a step of the output's depth, since storing cuts the low bits off.
        rounding_(hn::Set(kF32, 0.5F * static_cast<float>(1 << output.down))),
        words_(run.source),
        up_(up) {}

  HWY_INLINE Words next() {
    const Words samples = hn::SaturatedSub(hn::ShiftLeftSame(load_words(words_), up_), black_);
    words_ += kBytes;
    // The halves of a 32-bit lane are the row's two colours.
    const Pairs pairs = hn::BitCast(kU32, samples);
    const Pairs even = shade(hn::And(pairs, hn::Set(kU32, 0xffff)), even_gain_);
    const Pairs odd = shade(hn::ShiftRight<16>(pairs), odd_gain_);
    return hn::BitCast(kU16, hn::Or(even, hn::ShiftLeft<16>(odd)));
  }

 private:
  [[nodiscard]] HWY_INLINE Pairs shade(Pairs samples, Floats gain) const {
    Floats value =
        hn::Min(hn::Mul(hn::ConvertTo(kF32, hn::BitCast(kI32, samples)), gain), ceiling_);
    if constexpr (kSrgb)
      value = srgb_of(value);
    return hn::BitCast(kU32, hn::ConvertTo(kI32, hn::MulAdd(value, white_, rounding_)));
  }

  Words black_;
  Floats even_gain_;
  Floats odd_gain_;
  Floats ceiling_;
  Floats white_;
  Floats rounding_;
  const uint8_t* words_;
  int up_;
};

void apply_tone(const Tone& tone, const Run& words, int up, const Output& output) {
  if (tone.srgb) {
    ToneSource<true> source(tone, words, up, output);
    store_samples(source, words.count, output, words.target);
  } else {
    ToneSource<false> source(tone, words, up, output);
    store_samples(source, words.count, output, words.target);
  }
}

LevelsFunction levels_function() { return apply_tone; }
#else
LevelsFunction levels_function() { return nullptr; }
#endif

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bayerpacked::raw::simd {

BAYERPACKED_EXPORT(levels_function);

namespace {

class Levels final : public VectorKernel {
 public:
  Levels(const Layout& input, const Layout& output, const Tone& tone)
      : reader_(input),
        output_(output),
        tone_(tone),
        function_(BAYERPACKED_DISPATCH(levels_function)()) {}

  void convert(const Run& run) const override {
    RunWords spare;
    Run words = run;
    words.source = reader_.words(run.source, run.first, run.count, spare);
    function_(tone_, words, reader_.up(), output_);
  }

 private:
  WordReader reader_;
  Output output_;
  const Tone& tone_;
  HWY_NAMESPACE::LevelsFunction function_;
};

}  // namespace

std::unique_ptr<Kernel> make_levels(const Layout& input, const Layout& output, const Tone& tone) {
  return std::make_unique<Levels>(input, output, tone);
}

}  // namespace bayerpacked::raw::simd
#endif
