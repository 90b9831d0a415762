// SPDX-License-Identifier: LGPL-2.1-or-later
// Four classic estimators err in different ways, so their mean is better than any: grey world,
// shades of grey (Finlayson and Trezzi, here with a power of 6), and grey edge (van de Weijer,
// Gevers and Gijsenij) with powers of 1 and 3. The result is then drawn towards the frame's whites.
#include "raw/control/illuminant.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "raw/control/cell_shading.h"
#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

// Red, green, blue and 1, which the compiler keeps in one vector. All are 0 for a clipped cell.
using Light4 = float __attribute__((vector_size(16)));
using Lights = std::array<Light4, Statistics::kMaxCells>;

// A step is an edge if it exceeds this many deviations of the dark noise plus this share of the
// light, which covers the light's own noise. This many edges count in full.
constexpr float kLeastEdge = 6;
constexpr float kLeastContrast = 0.08F;
constexpr double kEnoughEdges = 100;

// Distances between chromas, so 0.2 is about 20%.
constexpr double kGreyWithin = 0.2;
constexpr double kNarrowGrey = 0.08;
constexpr double kWhiteWithin = 0.35;
constexpr double kSearchStep = 0.05;
// 97% of the estimates for real scenes lie nearer to their sensor's curve than this, so only what
// goes further counts as light that the curve lacks.
constexpr double kUsualError = 0.2;
constexpr double kLongestExtension = 0.7;
// The greys may pull the light this far off the curve, as real lamps and single sensors do.
constexpr double kRoomBesideCurve = 0.01;
// Greys that far off the curve give a cast that shows. On Raspberry Pi's labelled scenes, each
// taken alone with its own sensor's file, about one in ten looks so too.
constexpr double kVisibleCast = 0.06;
// Shares of the frame that are grey in some light.
constexpr double kHardlyAnyGrey = 0.04;
constexpr double kManyGreys = 0.25;
constexpr double kMostlyGrey = 0.7;
constexpr double kAllGrey = 0.9;
// Where nothing in the frame is grey, the light is taken to be about this.
constexpr double kDaylightKelvin = 5000;

// Noise below black counts too: cutting it off would tint dark frames.
void read_lights(const Statistics& statistics, const FrameParams& params, float brightest,
                 Lights& lights) {
  const size_t red = red_site(statistics.format.order);
  const auto limit = static_cast<unsigned>(std::min<double>(params.clipped_from(), brightest));
  const auto [of_red, beside_red, beside_blue, of_blue] = params.black_levels;
  const Light4 black{static_cast<float>(of_red), static_cast<float>(beside_red + beside_blue),
                     static_cast<float>(of_blue), -1};
  const auto unit = static_cast<float>(1 / params.white_level);
  const Light4 scale{unit, unit / 2, unit, 1};
  for (size_t i = 0; i < statistics.cells.size(); i++) {
    const Cell& cell = statistics.cells[i];
    const Light4 samples{static_cast<float>(cell[red]),
                         static_cast<float>(cell[red ^ 1] + cell[red ^ 2]),
                         static_cast<float>(cell[red ^ 3]), 0};
    lights[i] = (samples - black) * scale * static_cast<float>(statistics.peaks[i] < limit);
  }
  for_each_shaded_cell(statistics, params,
                       [&](size_t i, ShadingGains gains) { lights[i] *= gains; });
}

std::optional<Chroma> chroma_of(Light4 sums, double power = 1) {
  if (sums[0] <= 0 || sums[1] <= 0 || sums[2] <= 0)
    return std::nullopt;
  return Chroma{std::log(double{sums[0]} / sums[1]) / power,
                std::log(double{sums[2]} / sums[1]) / power};
}

struct Edges {
  void add(Light4 from, Light4 to) {
    const Light4 step = from > to ? from - to : to - from;
    // Without a branch, since edges come at random.
    const float weight =
        from[3] * to[3] * static_cast<float>(step[1] > least + kLeastContrast * from[1]);
    sum += step * weight;
    cubes += step * step * step * weight;
    count += weight;
  }

  float least;
  Light4 sum{};
  Light4 cubes{};
  float count = 0;
};

// The colours of zones of 3x3 cells, and how much of the frame is grey in a given light.
class ZoneColours {
 public:
  ZoneColours(const Statistics& statistics, const Lights& lights) {
    std::array<Light4, kZonesPerSide * kZonesPerSide> zones{};
    for (size_t row = 0, i = 0; row < statistics.rows(); row++) {
      for (size_t column = 0; column < statistics.columns; column++)
        zones[row / kSide * kZonesPerSide + column / kSide] += lights[i++];
    }
    for (const Light4 zone : zones) {
      if (zone[0] > 0 && zone[1] > 0 && zone[2] > 0)
        colours_[count_++] = {std::log(zone[0] / zone[1]), std::log(zone[2] / zone[1]),
                              zone[1] / zone[3]};
    }
  }

  // From 0 to 1.
  [[nodiscard]] double grey_share(Chroma light, double within = kGreyWithin) const {
    float sum = 0;
    for (size_t i = 0; i < count_; i++)
      sum += greyness(i, light, within);
    return sum / std::max<double>(count_, 1);
  }

  // The mean of the colours that are nearly grey in `light`.
  [[nodiscard]] Chroma refined(Chroma light) const {
    // The light itself counts a little, so that no colour need be near it.
    double weights = 0.1;
    Chroma sum = light * weights;
    for (size_t i = 0; i < count_; i++) {
      weights += greyness(i, light);
      sum = sum + Chroma{colours_[i][0], colours_[i][1]} * greyness(i, light);
    }
    return sum * (1 / weights);
  }

  // Mean shift towards the bright surfaces that are about grey in `light`, which are often white.
  [[nodiscard]] Chroma towards_whites(Chroma light) const {
    Chroma found = light;
    for (int turn = 0; turn < 2; turn++) {
      double all = 0;
      double weights = 0;
      Chroma sum{};
      for (size_t i = 0; i < count_; i++) {
        const auto [red, blue, green] = colours_[i];
        const double weight = greyness(i, found, kWhiteWithin) * green * green;
        all += green * green;
        weights += weight;
        sum = sum + Chroma{red, blue} * weight;
      }
      // With few such surfaces, it stays near where it was.
      const double inertia = 0.05 * all + 1e-12;
      found = (sum + light * inertia) * (1 / (weights + inertia));
    }
    return found;
  }

 private:
  static constexpr size_t kSide = 3;
  static constexpr size_t kZonesPerSide = (Statistics::kCellsPerSide + kSide - 1) / kSide;

  [[nodiscard]] float greyness(size_t i, Chroma light, double within = kGreyWithin) const {
    const float red = colours_[i][0] - static_cast<float>(light.red);
    const float blue = colours_[i][1] - static_cast<float>(light.blue);
    return std::max(0.0F,
                    1 - (red * red + blue * blue) * static_cast<float>(1 / (within * within)));
  }

  // Red and blue as a chroma has them, and green's brightness.
  std::array<std::array<float, 3>, kZonesPerSide * kZonesPerSide> colours_{};
  size_t count_ = 0;
};

Chroma greyest_light(const ZoneColours& zones, const LightCurve& curve) {
  Chroma best = curve.lights.front().chroma;
  for (size_t i = 1; i < curve.lights.size(); i++) {
    const Chroma from = curve.lights[i - 1].chroma;
    const Chroma way = curve.lights[i].chroma - from;
    const int steps = 1 + static_cast<int>(way.length() / kSearchStep);
    double best_share = zones.grey_share(best);
    for (int step = 1; step <= steps; step++) {
      const Chroma light = from + way * (static_cast<double>(step) / steps);
      if (const double share = zones.grey_share(light); share > best_share)
        std::tie(best, best_share) = std::pair(light, share);
    }
  }
  return best;
}

Chroma beside_curve(Chroma on_curve, Chroma wanted) {
  const Chroma way = wanted - on_curve;
  return on_curve + way * std::min(1.0, kRoomBesideCurve / std::max(way.length(), 1e-9));
}

}  // namespace

std::optional<Chroma> mean_chroma(const Statistics& statistics, const FrameParams& params) {
  Lights lights;
  read_lights(statistics, params, UINT16_MAX, lights);
  Light4 sum{};
  for (size_t i = 0; i < statistics.cells.size(); i++)
    sum += lights[i];
  return chroma_of(sum);
}

std::optional<Chroma> chroma_of_subject(const Statistics& statistics, const Scene& scene,
                                        const Cell& patch, const Region& patch_region,
                                        const FrameParams& params) {
  const size_t red = red_site(statistics.format.order);
  Light4 sum{};
  const auto add = [&](const Cell& cell, const Region& place) {
    const auto light = [&](size_t site) {
      return static_cast<float>(cell[site] - params.black_at(statistics.format.order, site));
    };
    if (peak_of(cell) < params.clipped_from())
      sum += Light4{light(red), (light(red ^ 1) + light(red ^ 2)) / 2, light(red ^ 3), 0} *
             shading_in(place, params);
  };
  add(patch, patch_region);
  for (size_t i = 0; i < statistics.cells.size(); i++) {
    // A cell on the subject's rim has only some of its colours, and so unequal greens.
    const Cell& cell = statistics.cells[i];
    const auto [least, most] =
        std::minmax({cell[red ^ 1], cell[red ^ 2], statistics.neighbours[i][red ^ 1]});
    if (least - scene.darkest > std::max(8 * scene.noise, 0.7 * (most - scene.darkest)))
      add(cell, {statistics.lefts[i % statistics.columns], statistics.tops[i / statistics.columns],
                 2, 2});
  }
  return chroma_of(sum);
}

std::optional<Chroma> estimate_illuminant(const Statistics& statistics, const Scene& scene,
                                          const FrameParams& params) {
  // High powers would let a few stars or indicator lamps decide.
  const double high = statistics.peak_percentile(0.99);
  const double brightest = high + 3 * std::max(high - params.black_level(), scene.noise);
  Lights lights;
  read_lights(statistics, params, static_cast<float>(brightest), lights);
  Light4 sum{};
  Light4 sixths{};
  // Shading raises the noise, most of all in a corner.
  const double noise = scene.noise * shading_in({}, params)[1];
  Edges edges{static_cast<float>(kLeastEdge * noise / params.white_level)};
  for (size_t row = 0, i = 0; row < statistics.rows(); row++) {
    for (size_t column = 0; column < statistics.columns; column++, i++) {
      sum += lights[i];
      const Light4 cube = lights[i] * lights[i] * lights[i];
      sixths += cube * cube;
      edges.add(lights[i], lights[column > 0 ? i - 1 : i]);
      edges.add(lights[i], lights[row > 0 ? i - statistics.columns : i]);
    }
  }
  const std::optional<Chroma> world = chroma_of(sum);
  const std::optional<Chroma> shades = chroma_of(sixths, 6);
  if (!world || !shades)
    return std::nullopt;
  const Chroma of_areas = (*world + *shades) * 0.5;
  const Chroma of_edges =
      (chroma_of(edges.sum).value_or(of_areas) + chroma_of(edges.cubes, 3).value_or(of_areas)) *
      0.5;
  const Chroma mean =
      of_areas + (of_edges - of_areas) * (0.5 * std::min(edges.count / kEnoughEdges, 1.0));
  return (mean + ZoneColours(statistics, lights).towards_whites(mean)) * 0.5;
}

CurveFit fit_to_curve(Chroma estimate, const Statistics& statistics, const FrameParams& params,
                      const LightCurve& curve) {
  const Chroma nearest = curve.nearest(estimate).chroma;
  const double distance = (estimate - nearest).length();
  Lights lights;
  read_lights(statistics, params, UINT16_MAX, lights);
  const ZoneColours zones(statistics, lights);
  const double near_share = zones.grey_share(nearest);
  const Chroma greys = zones.refined(zones.refined(estimate));
  const double off = (greys - curve.continued(greys, kLongestExtension)).length();
  BAYERPACKED_LOG(control, debug, "Balance: the estimate is ", distance,
                  " from the curve and the greys ", off, "; they fill ",
                  zones.grey_share(greys, kNarrowGrey), " of the frame");
  if (distance < kUsualError && near_share > kHardlyAnyGrey) {
    // Another lens moves the greys by less than the usual error, which shows if they fill the
    // frame.
    const bool is_shifted = std::min(off, distance) > kVisibleCast &&
                            zones.grey_share(greys) > kMostlyGrey &&
                            zones.grey_share(greys, kNarrowGrey) > kManyGreys;
    return {beside_curve(nearest, estimate), is_shifted ? off : 0};
  }

  // A strong colour has misled the estimate, or the light is not on the curve.
  const Chroma beyond = curve.continued(estimate, kLongestExtension);
  const double greys_share = zones.grey_share(greys);
  const Chroma greyest = greyest_light(zones, curve);
  const double greyest_share = zones.grey_share(greyest);
  const bool is_beyond_the_end = (beyond - nearest).length() > kUsualError &&
                                 (estimate - beyond).length() < kUsualError &&
                                 greyest_share < kManyGreys;
  if (is_beyond_the_end) {
    // Unless all is grey there, warm or cold things have probably added their usual error.
    const Chroma way = beyond - nearest;
    const double share = zones.grey_share(beyond) > kAllGrey ? 1 : 1 - kUsualError / way.length();
    return {nearest + way * share, 0};
  }
  const bool has_greys_elsewhere =
      greys_share > kManyGreys && greys_share > 3 * greyest_share && off > kUsualError;
  if (greyest_share > kHardlyAnyGrey && greyest_share > 3 * near_share) {
    const Chroma found = zones.refined(greyest);
    return {beside_curve(curve.nearest(found).chroma, found), has_greys_elsewhere ? off : 0};
  }
  const bool has_no_grey = greyest_share <= kHardlyAnyGrey && distance > 2 * kUsualError;
  return {has_no_grey ? curve.at(kDaylightKelvin) : beside_curve(nearest, estimate),
          has_greys_elsewhere ? off : 0};
}

}  // namespace bayerpacked::raw
