// SPDX-License-Identifier: LGPL-2.1-or-later
// Says how noisy each cell is, which depends on its brightness and on the gain that lens shading
// has given it.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/noise_map.cpp"

#include "raw/control/shading_grid.h"
#include "raw/render/stages/opponent.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

// A brightness is one of 16 classes. The dark ones are narrower, since noise changes fastest there.
constexpr int kDarkClassShift = 9;
constexpr int kDarkClasses = 5;
constexpr int kBrightClassFactor = 22;

int class_of(int luma) {
  return std::min(luma >> kDarkClassShift, kDarkClasses + (luma * kBrightClassFactor >> 16));
}

// The noisiest that filters can take.
constexpr int kMostDeviation = INT16_MAX;
constexpr int kLeastInverse = 64;

struct NoiseMap {
  static constexpr ptrdiff_t kZones = 24;  // on each side
  struct alignas(16) Bytes16 : std::array<uint8_t, 16> {};
  using Factors = std::array<uint16_t, 2>;

  [[nodiscard]] const Factors& factors_at(const Job& job, ptrdiff_t pair) const {
    const ptrdiff_t x = std::min(2 * (job.first + pair) + kMaxLanes, job.width - 1);
    return zones[job.y * kZones / job.height][x * kZones / job.width];
  }

  // For both channels of Domain::noise: each class's low and high byte, and each zone's factor on
  // that, in 65536ths.
  std::array<std::array<Bytes16, 2>, 2> classes;
  std::array<std::array<Factors, kZones>, kZones> zones;
};

void map_noise(const Job& job, const NoiseMap& map) {
  for (ptrdiff_t i = 0; i < job.pairs; i++) {
    const int index = class_of(job.in[0].at(0)[i]);
    const auto value = [&](size_t channel) {
      const unsigned entry = map.classes[channel][0][index] | map.classes[channel][1][index] << 8;
      return static_cast<int>(entry * map.factors_at(job, i - i % kMaxLanes)[channel] >> 16);
    };
    job.out[0][i] = static_cast<Lane>(std::min(value(0), kMostDeviation));
    job.out[1][i] = static_cast<Lane>(std::max(value(1), kLeastInverse));
  }
}

}  // namespace
}  // namespace bayerpacked::raw::scalar
#endif

#include <hwy/foreach_target.h>

#include "raw/render/lanes-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

HWY_INLINE Words entry(const std::array<NoiseMap::Bytes16, 2>& table, Words index) {
  const Bytes bytes = hn::BitCast(kU8, index);
  const Bytes low = hn::TableLookupBytes(hn::LoadDup128(kU8, table[0].data()), bytes);
  const Bytes high = hn::TableLookupBytes(hn::LoadDup128(kU8, table[1].data()), bytes);
  return hn::Or(hn::And(hn::BitCast(kU16, low), all(0xff)),
                hn::ShiftLeft<8>(hn::BitCast(kU16, high)));
}

void map_noise(const Job& job, const NoiseMap& map) {
  const Lane* lumas = job.in[0].at(0);
  const std::array out{job.out[0], job.out[1]};
  for (ptrdiff_t block = 0, pairs = job.pairs; block < pairs; block += kMaxLanes) {
    const NoiseMap::Factors factors = map.factors_at(job, block);
    for (ptrdiff_t i = block; i < block + kMaxLanes; i += kLanes) {
      const Words luma = load(lumas + i);
      const Words index =
          hn::Min(hn::ShiftRight<kDarkClassShift>(luma),
                  hn::Add(all(kDarkClasses), hn::MulHigh(luma, all(kBrightClassFactor))));
      store(
          hn::Min(hn::MulHigh(entry(map.classes[0], index), all(factors[0])), all(kMostDeviation)),
          out[0] + i);
      store(hn::Max(hn::MulHigh(entry(map.classes[1], index), all(factors[1])), all(kLeastInverse)),
            out[1] + i);
    }
  }
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {
namespace {

using scalar::NoiseMap;

// The luma's noise over a sample's, measured on flat fields.
double luma_share(const StreamConfig& config) {
  if (config.is_mono() || config.binning > 1)
    return 1.0 / config.binning;
  return config.method == Demosaicing::directional ? 0.8 : 0.65;
}

// The root's slope is unbounded at black, where clipping leaves half the read noise's root.
double deviation_of_root(const NoiseModel& noise, double root) {
  const double light = root * root;
  return std::sqrt(noise.variance_at(light) / (light + std::sqrt(noise.at_black))) / 2;
}

// Returns the least and the most that shading multiplies the noise of a root by.
std::pair<double, double> fill_zones(NoiseMap& map, const FrameParams& params,
                                     const StreamConfig& config) {
  constexpr ptrdiff_t kZones = NoiseMap::kZones;
  std::array<double, kZones * kZones> gains;
  gains.fill(1);
  const size_t width = config.input.width - config.crop.left - config.crop.right;
  const size_t height = config.input.height - config.crop.top - config.crop.bottom;
  for (ptrdiff_t i = 0; params.shading != nullptr && i < std::ssize(gains); i++) {
    const auto middle = [](ptrdiff_t zone, size_t side) {
      return (static_cast<double>(zone) + 0.5) * static_cast<double>(side) / kZones;
    };
    const ShadingGains shading =
        params.shading->gains_at(middle(i % kZones, width), middle(i / kZones, height));
    gains[i] = std::sqrt((shading[0] + 2 * shading[1] + shading[2]) / 4);
  }
  const auto [least, most] = std::ranges::minmax(gains);
  for (ptrdiff_t i = 0; i < std::ssize(gains); i++)
    map.zones[i / kZones][i % kZones] = {to_lane(65536 * gains[i] / most),
                                         to_lane(65536 * least / gains[i])};
  return {least, most};
}

NoiseMap make_noise_map(const FrameParams& params, const StreamConfig& config) {
  NoiseMap map{};
  const auto [least, most] = fill_zones(map, params, config);
  const NoiseModel noise = balanced_noise(params, config.is_mono());
  const double scale = kWhiteRoot * luma_share(config) * std::max(params.enhancement.denoise, 1.0);
  for (int index = 0; index < 16; index++) {
    const double middle =
        std::max((index + 0.5) * (1 << scalar::kDarkClassShift),
                 (index + 0.5 - scalar::kDarkClasses) * 65536 / scalar::kBrightClassFactor);
    const double deviation = std::max(scale * deviation_of_root(noise, middle / kWhiteRoot), 1.0);
    const std::array values{to_lane(deviation * most * kDeviationScale),
                            to_lane(kInverseScale / (deviation * least))};
    for (size_t channel = 0; channel < 2; channel++) {
      map.classes[channel][0][index] = static_cast<uint8_t>(values[channel]);
      map.classes[channel][1][index] = static_cast<uint8_t>(values[channel] >> 8);
    }
  }
  return map;
}

}  // namespace

NoiseModel balanced_noise(const FrameParams& params, bool is_mono) {
  const Balance balance = is_mono ? Balance{} : params.balance;
  const double green =
      params.gain / balance.weakest() / (params.white_level - params.black_level());
  NoiseModel noise;
  for (const double channel : {balance.red, 1.0, 1.0, balance.blue}) {
    const NoiseModel own = params.noise.amplified(green * channel);
    noise.at_black += own.at_black / 4;
    noise.per_level += own.per_level / 4;
  }
  return noise;
}

void add_noise_map(Builder& builder) {
  if (!builder.holds(filters_detail))
    return;
  builder.add({"noise map", {{builder.last()}}, {Domain::noise, Sampling::cells, 2}},
              BAYERPACKED_KERNEL(builder.uses_vectors(), map_noise),
              [config = builder.config()](const FrameParams& params) {
                return make_noise_map(params, config);
              });
}

}  // namespace bayerpacked::raw
#endif
