// SPDX-License-Identifier: LGPL-2.1-or-later
// From vectors of codes to the bytes of a picture. Highway includes this once for each target.
#if defined(BAYERPACKED_WRITER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BAYERPACKED_WRITER_INL_H
#undef BAYERPACKED_WRITER_INL_H
#else
#define BAYERPACKED_WRITER_INL_H
#endif

#include "raw/render/colour_transform-inl.h"
#include "raw/render/writer.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

// Interleaving works within blocks. So for four bytes a pixel, runs of four pixels are first dealt
// to the blocks in turn. This is the run that goes to each 32-bit lane.
constexpr size_t dealt_run(size_t lane) { return lane % 4 * (kBytes / kBlockBytes) + lane / 4; }

template <typename Entry, typename Function>
constexpr Table<Entry> table_of(Function entry) {
  Table<Entry> table{};
  for (size_t i = 0; i < kBytes / sizeof(Entry); i++)
    table[i] = static_cast<Entry>(entry(i));
  return table;
}

// Puts each pair's two codes side by side as bytes, and with kDeals deals them to the blocks.
// `exchanges` puts the odd one first, which only vectors of several blocks can do.
template <bool kDeals>
class PairBytes {
 public:
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3_DL
  HWY_INLINE explicit PairBytes(bool exchanges)
      : picks_(hn::Xor(hn::Load(kU8, kPicks.data()), hn::Set(kU8, exchanges ? kBytes : 0))) {}

  [[nodiscard]] HWY_INLINE Bytes of(Both codes) const {
    return Bytes{_mm512_permutex2var_epi8(hn::ShiftLeft<8 - kCodeBits>(codes.even).raw, picks_.raw,
                                          hn::ShiftLeft<8 - kCodeBits>(codes.odd).raw)};
  }

 private:
  static constexpr auto kPicks = table_of<uint8_t>(
      [](size_t i) { return i % 2 * kBytes + ((kDeals ? 4 * dealt_run(i / 4) + i % 4 : i) | 1); });

  Bytes picks_;
#elif HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  HWY_INLINE explicit PairBytes(bool exchanges)
      : picks_(hn::Xor(hn::Load(kU8, kPicks.data()), hn::Set(kU8, exchanges ? 8 : 0))) {}

  [[nodiscard]] HWY_INLINE Bytes of(Both codes) const {
    const Bytes bytes = hn::TableLookupBytes(
        packed(hn::ShiftRight<kCodeBits>(codes.even), hn::ShiftRight<kCodeBits>(codes.odd)),
        picks_);
    return kDeals ? across_blocks(bytes, hn::Load(kU32, kRuns.data())) : bytes;
  }

 private:
  static constexpr auto kPicks = table_of<uint8_t>([](size_t i) { return i % 2 * 8 + i % 16 / 2; });
  static constexpr auto kRuns = table_of<uint32_t>(dealt_run);

  Bytes picks_;
#else
  HWY_INLINE explicit PairBytes([[maybe_unused]] bool exchanges) { BAYERPACKED_EXPECT(!exchanges); }

  [[nodiscard]] static HWY_INLINE Bytes of(Both codes) {
    const Words odd = hn::And(hn::ShiftLeft<8 - kCodeBits>(codes.odd), all(0xff00));
    return hn::BitCast(kU8, hn::Or(hn::ShiftRight<kCodeBits>(codes.even), odd));
  }
#endif
};

HWY_INLINE void store_halves(Bytes fronts, Bytes backs, uint8_t* pixels) {
  const Words front = hn::BitCast(kU16, fronts);
  const Words back = hn::BitCast(kU16, backs);
  store_words(hn::InterleaveLower(kU16, front, back), pixels);
  store_words(hn::InterleaveUpper(kU16, front, back), pixels + kBytes);
}

// Of channels that have been dealt to the blocks.
HWY_INLINE void store_four(Bytes first, Bytes second, Bytes third, Bytes fourth, uint8_t* pixels) {
  if constexpr (kBytes == kBlockBytes) {
    hn::StoreInterleaved4(first, second, third, fourth, kU8, pixels);
  } else {
    store_halves(hn::InterleaveLower(kU8, first, second), hn::InterleaveLower(kU8, third, fourth),
                 pixels);
    store_halves(hn::InterleaveUpper(kU8, first, second), hn::InterleaveUpper(kU8, third, fourth),
                 pixels + 2 * kBytes);
  }
}

class LoadedWeights {
 public:
  HWY_INLINE explicit LoadedWeights(const YuvWeights& weights)
      : start_(all(weights.start)),
        of_green_(all(weights.of_green)),
        of_red_(all(weights.of_red)),
        of_blue_(all(weights.of_blue)) {}

  [[nodiscard]] HWY_INLINE Words luma(Words red, Words green, Words blue) const {
    return hn::Add(of_colour(red, blue), times(green, of_green_));
  }
  // Pure blue or red would reach 255.5 in full range, and round up to 256.
  [[nodiscard]] HWY_INLINE Words chroma(Words red, Words blue) const {
    return hn::Min(of_colour(red, blue), all(255 << kCodeBits));
  }

 private:
  [[nodiscard]] HWY_INLINE Words of_colour(Words red, Words blue) const {
    return hn::Add(hn::Add(start_, times(red, of_red_)), times(blue, of_blue_));
  }

  Words start_;
  Words of_green_;
  Words of_red_;
  Words of_blue_;
};

// Asks for the cache lines that will be written soon, so that the stores need not wait for them. It
// is untried on ARM, where small cores skip the read when whole lines are written.
template <ptrdiff_t kCount>
HWY_INLINE void prefetch_output(const uint8_t* at) {
  constexpr uintptr_t kAhead = 4096;
  if constexpr (!kIsArm) {
#pragma GCC unroll 4
    for (ptrdiff_t i = 0; i < kCount; i += kCacheLineBytes)
      __builtin_prefetch(reinterpret_cast<void*>(reinterpret_cast<uintptr_t>(at) + kAhead + i), 1);
  }
}

// How a kernel's vectors differ from the picture's order.
struct Exchanged {
  bool parities = false;
  bool colours = false;  // red and blue, as they are in the Writer8 too
};

template <Packing8 kPacking>
class LoadedWriter {
 public:
  HWY_INLINE LoadedWriter(const Writer8& writer, const OutputRow& row, Exchanged exchanged = {})
      : luma_(writer.luma),
        blue_chroma_(writer.blue_chroma),
        red_chroma_(writer.red_chroma),
        pixel_bytes_(exchanged.parities),
        chroma_bytes_(false),
        row_{row.pixels,
             row.blue_chroma,
             row.red_chroma,
             {row.chroma_sums[exchanged.colours ? 1 : 0],
              row.chroma_sums[exchanged.colours ? 0 : 1]}},
        exchanges_colours_(exchanged.colours) {}

  HWY_INLINE void put(const RgbPairs& codes, ptrdiff_t i) const {
    uint8_t* pixels = row_.pixels + kPairBytes * i;
    prefetch_output<kPairBytes * kLanes>(pixels);
    if constexpr (kPacking >= Packing8::luma)
      put_yuv(codes, pixels, i);
    else if (exchanges_colours_)
      put_rgb(codes.blue, codes.green, codes.red, pixels);
    else
      put_rgb(codes.red, codes.green, codes.blue, pixels);
  }

 private:
  static constexpr ptrdiff_t kPairBytes = kPacking >= Packing8::luma    ? 2
                                          : kPacking == Packing8::rgb24 ? 6
                                                                        : 8;

  HWY_INLINE void put_rgb(Both first, Both second, Both third, uint8_t* pixels) const {
    const Bytes opaque = hn::Set(kU8, 255);
    const Bytes bytes[]{pixel_bytes_.of(first), pixel_bytes_.of(second), pixel_bytes_.of(third)};
    if constexpr (kPacking == Packing8::rgb24)
      hn::StoreInterleaved3(bytes[0], bytes[1], bytes[2], kU8, pixels);
    else if constexpr (kPacking == Packing8::argb32)
      store_four(opaque, bytes[0], bytes[1], bytes[2], pixels);
    else
      store_four(bytes[0], bytes[1], bytes[2], opaque, pixels);
  }

  HWY_INLINE void put_yuv(const RgbPairs& codes, uint8_t* pixels, ptrdiff_t i) const {
    const auto& [red, green, blue] = codes;
    hn::StoreU(pixel_bytes_.of({luma_.luma(red.even, green.even, blue.even),
                                luma_.luma(red.odd, green.odd, blue.odd)}),
               kU8, pixels);
    const Words greens = hn::Add(green.even, green.odd);
    const Words reds = hn::Sub(hn::Add(red.even, red.odd), greens);
    const Words blues = hn::Sub(hn::Add(blue.even, blue.odd), greens);
    if constexpr (kPacking == Packing8::luma) {
      store(reds, row_.chroma_sums[0] + i);
      store(blues, row_.chroma_sums[1] + i);
    } else {
      put_chroma(hn::Add(reds, load(row_.chroma_sums[0] + i)),
                 hn::Add(blues, load(row_.chroma_sums[1] + i)), i);
    }
  }

  HWY_INLINE void put_chroma(Words red, Words blue, ptrdiff_t i) const {
    const Both both{blue_chroma_.chroma(red, blue), red_chroma_.chroma(red, blue)};
    if constexpr (kPacking == Packing8::luma_and_nv12) {
      prefetch_output<2 * kLanes>(row_.blue_chroma + 2 * i);
      hn::StoreU(chroma_bytes_.of(both), kU8, row_.blue_chroma + 2 * i);
    } else {
      constexpr hn::Rebind<uint8_t, hn::ScalableTag<int16_t>> kNarrow;
      hn::StoreU(hn::DemoteTo(kNarrow, as_signed(hn::ShiftRight<kCodeBits>(both.even))), kNarrow,
                 row_.blue_chroma + i);
      hn::StoreU(hn::DemoteTo(kNarrow, as_signed(hn::ShiftRight<kCodeBits>(both.odd))), kNarrow,
                 row_.red_chroma + i);
    }
  }

  LoadedWeights luma_;
  LoadedWeights blue_chroma_;
  LoadedWeights red_chroma_;
  PairBytes<kPairBytes == 8> pixel_bytes_;
  PairBytes<false> chroma_bytes_;
  OutputRow row_;
  bool exchanges_colours_;
};

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
