// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/calibrate/flat.h"

#include <algorithm>
#include <cmath>

#include "raw/calibrate/blocks.h"
#include "raw/calibrate/noise.h"
#include "raw/calibrate/surface.h"
#include "raw/control/bad_lines.h"
#include "raw/control/shading_grid.h"

namespace bayerpacked::raw {
namespace {

// Three for each cell of a table.
constexpr size_t kMostBlocks = 96;
constexpr size_t kLeastBlockSide = 4;
// As shares of the range. Below them an error of black would bend the tables.
constexpr double kLeastPeak = 0.1;
constexpr double kLeastAnywhere = 0.005;
// A polynomial of this degree follows the logarithm of a lens's shading to about 1%.
constexpr size_t kSmoothDegree = 8;
// As shares of the level: of the whole field, of one block, and between a block's quartiles.
constexpr double kMostTexture = 0.025;
constexpr double kMostBlemish = 0.15;
constexpr double kMostGrain = 0.25;
// Of one half of the sensor over the other.
constexpr double kMostLopsided = 1.25;
// The fit at a cell takes in enough blocks to bring their noise down to this share of the level,
// but its radius stays within that share of the frame, where a parabola still follows a lens.
constexpr double kWantedNoise = 0.003;
constexpr double kWidestRadius = 0.08;
// Past the frame's edge the tables run on for this many cells, and then stay level.
constexpr double kCellsRunOn = 2;
constexpr const char* kEvenAdvice =
    ". Put a diffuser on the lens, or show it a blank and evenly lit wall, out of focus";

double percent(double share) { return std::round(share * 1000) / 10; }

// Some sensors saturate below their top code, and lose their noise there.
bool has_plateau(const std::vector<Block>& blocks, double code) {
  double top = 0;
  for (const Block& block : blocks)
    top = std::max(top, block.samples.upper);
  std::vector<double> spreads;
  for (const Block& block : blocks) {
    if (block.samples.lower < top)
      spreads.push_back(block.samples.upper - block.samples.lower);
  }
  const size_t level_blocks = blocks.size() - spreads.size();
  return level_blocks * 50 > blocks.size() && !spreads.empty() && median_of(spreads) > 2 * code;
}

void check_exposure(const MeanFrame& frame, const FlatSetup& setup, const SiteBlocks& blocks) {
  double peak = 0;
  double least = 1;
  for (size_t colour = 0; colour < 4; colour++) {
    const double black = setup.black.at(colour);
    const double range = setup.white - black;
    double clipped = 0;
    for (const Block& block : blocks.at(colour)) {
      clipped += block.samples.upper - black >= kClippedFrom * range ? 1 : 0;
      peak = std::max(peak, (block.samples.mean - black) / range);
      least = std::min(least, (block.samples.mean - black) / range);
    }
    if (clipped > 0) {
      throw Error("The flat field is clipped in ",
                  std::max(percent(clipped / static_cast<double>(blocks[0].size())), 0.1),
                  "% of the frame. Lower the exposure until its middle is at about 70% of white");
    }
    if (has_plateau(blocks.at(colour), code_step(frame)))
      throw Error("The flat field is clipped below the top code. Lower the exposure");
  }
  if (peak < kLeastPeak || least < kLeastAnywhere) {
    throw Error("The flat field is too dark: it lies from ", percent(least), "% to ", percent(peak),
                "% of the way from black (", setup.black[1], ") to white, and must lie above ",
                percent(kLeastAnywhere), "% and reach ", percent(kLeastPeak),
                "%. Raise the exposure, or check the black level");
  }
}

// With the logarithm of the light, and places as shares of the sensor's sides.
std::vector<SurfacePoint> points_of(const std::vector<Block>& blocks, double black,
                                    const FramePlace& place) {
  const auto share = [](const FramePlace::Side& side, double pixel) {
    return (static_cast<double>(side.first) + static_cast<double>(side.step) * pixel + 0.5) /
           static_cast<double>(side.sensor_pixels);
  };
  std::vector<SurfacePoint> points;
  points.reserve(blocks.size());
  for (const Block& block : blocks) {
    points.push_back({share(place.across, block.x), share(place.down, block.y),
                      std::log(block.samples.mean - black)});
  }
  return points;
}

std::vector<double> roughness_of(const MeanFrame& frame, const std::vector<Block>& blocks,
                                 double black) {
  std::vector<SurfacePoint> points;
  points.reserve(blocks.size());
  for (const Block& block : blocks) {
    points.push_back({2 * block.x / static_cast<double>(frame.width) - 1,
                      2 * block.y / static_cast<double>(frame.height) - 1,
                      std::log(block.samples.mean - black)});
  }
  const Surface<kSmoothDegree> smooth(points);
  std::vector<double> rest;
  rest.reserve(points.size());
  for (const SurfacePoint& point : points)
    rest.push_back(point.value - smooth.at(point.x, point.y));
  return rest;
}

// The deviations of blocks, as shares of their level.
struct Roughness {
  double texture;
  double noise;
};

// Both greens see the same texture, but not the same noise.
Roughness checked_texture(const MeanFrame& frame, const FlatSetup& setup,
                          const SiteBlocks& blocks) {
  const std::vector<double> one = roughness_of(frame, blocks[1], setup.black[1]);
  const std::vector<double> other = roughness_of(frame, blocks[2], setup.black[2]);
  double shared = 0;
  double noise = 0;
  std::vector<double> grains;
  size_t worst = 0;
  const auto blemish = [&](size_t i) { return std::sqrt(std::max(one[i] * other[i], 0.0)); };
  for (size_t i = 0; i < one.size(); i++) {
    shared += one[i] * other[i] / static_cast<double>(one.size());
    noise += std::pow(one[i] - other[i], 2) / 2 / static_cast<double>(one.size());
    worst = blemish(i) > blemish(worst) ? i : worst;
    const Quartiles& samples = blocks[1][i].samples;
    grains.push_back((samples.upper - samples.lower) / (samples.mean - setup.black[1]));
  }
  const double texture = std::sqrt(std::max(shared, 0.0));
  if (texture > kMostTexture) {
    throw Error("The flat field is textured: it is ", percent(texture),
                "% off a smooth one, and may be ", percent(kMostTexture), "%", kEvenAdvice);
  }
  if (blemish(worst) > kMostBlemish + 4 * std::sqrt(noise)) {
    throw Error("The flat field is textured: it has a mark at ", std::lround(blocks[1][worst].x),
                ",", std::lround(blocks[1][worst].y), kEvenAdvice);
  }
  if (const double grain = median_of(grains); grain > kMostGrain) {
    throw Error("The flat field is finely textured or very noisy: nearby pixels differ by ",
                percent(grain), "%", kEvenAdvice, ". Against noise, give it more frames");
  }
  return {texture, std::sqrt(noise)};
}

// Along one side, in shares of the sensor's.
struct Reach {
  Reach(const FramePlace::Side& side, size_t count, double noise)
      : cells(static_cast<double>(count)) {
    const auto whole = static_cast<double>(side.sensor_pixels);
    const auto pixels = static_cast<double>(side.pixels);
    start = static_cast<double>(std::min(side.first, side.on_sensor(side.pixels - 1))) / whole;
    end = start + pixels / whole;
    const double block = std::max<double>(pixels / kMostBlocks, kLeastBlockSide) / whole;
    radius = std::max({std::min(0.6 / cells, (end - start) / 4), block,
                       std::min(block * noise / kWantedNoise, kWidestRadius * (end - start))});
  }
  [[nodiscard]] double centre_of(size_t cell) const {
    return std::clamp((static_cast<double>(cell) + 0.5) / cells, start - kCellsRunOn / cells,
                      end + kCellsRunOn / cells);
  }

  double cells;
  double start;
  double end;
  double radius;  // of the Gaussian that weighs the blocks around a cell's centre
};

// A cell's plain mean would miss its centre's value where the light falls steeply.
double fitted_at(std::span<const SurfacePoint> points, const Reach& across, const Reach& down,
                 double x, double y) {
  const double seen_x = std::clamp(x, across.start, across.end);
  const double seen_y = std::clamp(y, down.start, down.end);
  const bool is_seen = seen_x == x && seen_y == y;
  // What runs on must rest on more of the frame.
  const double width = std::max(across.radius, is_seen ? 0 : 1.5 / across.cells);
  const double height = std::max(down.radius, is_seen ? 0 : 1.5 / down.cells);
  std::vector<SurfacePoint> near;
  for (const SurfacePoint& point : points) {
    if (std::abs(point.y - seen_y) > 4 * height || std::abs(point.x - seen_x) > 4 * width)
      continue;
    const double dx = (point.x - seen_x) / width;
    const double dy = (point.y - seen_y) / height;
    near.push_back({dx, dy, point.value, std::exp(-(dx * dx + dy * dy) / 2)});
  }
  return Surface<2>(near).at((x - seen_x) / width, (y - seen_y) / height);
}

// The logarithm of one colour's light at each cell.
std::vector<double> cells_of(const FlatSetup& setup, const SiteBlocks& blocks, double noise,
                             std::initializer_list<size_t> colours) {
  const Reach across(setup.place.across, setup.columns, noise);
  const Reach down(setup.place.down, setup.rows, noise);
  std::vector<SurfacePoint> points;
  for (const size_t colour : colours) {
    const auto more = points_of(blocks.at(colour), setup.black.at(colour), setup.place);
    points.insert(points.end(), more.begin(), more.end());
  }
  std::vector<double> cells(setup.columns * setup.rows);
  for (size_t i = 0; i < cells.size(); i++) {
    cells[i] = fitted_at(points, across, down, across.centre_of(i % setup.columns),
                         down.centre_of(i / setup.columns));
  }
  return cells;
}

// What makes `light` follow `wanted`, with a least gain of 1.
std::vector<double> gains_for(std::vector<double> light, const std::vector<double>& wanted) {
  for (size_t i = 0; i < light.size(); i++)
    light[i] = wanted[i] - light[i];
  const double least = std::ranges::min(light);
  for (double& gain : light)
    gain = std::exp(gain - least);
  if (const double most = std::ranges::max(light); !(most <= ShadingGrid::kMostGain)) {
    throw Error("The flat field would take a gain of ", std::lround(most),
                ", and shading is corrected up to 16. Crop off what the lens does not light");
  }
  return light;
}

void add_doubts(const FlatSetup& setup, const std::vector<double>& green, FlatFindings& found) {
  const auto& [across, down] = setup.place;
  const double seen = static_cast<double>(across.pixels) * static_cast<double>(down.pixels) /
                      static_cast<double>(across.sensor_pixels) /
                      static_cast<double>(down.sensor_pixels);
  if (seen < 0.9) {
    found.doubts.push_back(text("The frames show ", percent(seen), "% of the sensor, so the ",
                                "tables hold only there. The widest mode calibrates all others"));
    return;
  }
  double right = 0;
  double bottom = 0;
  for (size_t i = 0; i < green.size(); i++) {
    right += i % setup.columns < setup.columns / 2 ? -green[i] : green[i];
    bottom += i < green.size() / 2 ? -green[i] : green[i];
  }
  const double ratio = std::exp(std::hypot(right, bottom) * 2 / static_cast<double>(green.size()));
  if (ratio > kMostLopsided) {
    found.doubts.push_back(text("One half of the field is ", percent(ratio - 1), "% brighter than ",
                                "the other. If the light is uneven, the tables now are too"));
  }
}

}  // namespace

FlatFindings measure_flat(const MeanFrame& frame, const FlatSetup& setup) {
  const SiteBlocks blocks = blocks_of(frame, kMostBlocks, kLeastBlockSide, setup.defects);
  check_exposure(frame, setup, blocks);
  const auto [texture, noise] = checked_texture(frame, setup, blocks);
  FlatFindings found{.texture = texture};
  const std::vector<double> green = frame.format.is_mono()
                                        ? cells_of(setup, blocks, noise, {0, 1, 2, 3})
                                        : cells_of(setup, blocks, noise, {1, 2});
  const auto peak = static_cast<size_t>(std::ranges::max_element(green) - green.begin());
  found.level = std::exp(green[peak]) / (setup.white - setup.black[1]);
  found.luminance = gains_for(green, std::vector<double>(green.size()));
  if (!frame.format.is_mono()) {
    const std::vector<double> red = cells_of(setup, blocks, noise, {0});
    const std::vector<double> blue = cells_of(setup, blocks, noise, {3});
    found.red = gains_for(red, green);
    found.blue = gains_for(blue, green);
    found.light = {red[peak] - green[peak], blue[peak] - green[peak]};
  }
  add_doubts(setup, green, found);
  return found;
}

}  // namespace bayerpacked::raw
