// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/calibrate/chart_view.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "raw/calibrate/normal_equations.h"
#include "raw/format/sites.h"

namespace bayerpacked::raw {
namespace {

constexpr std::array<Point, 4> kCornersOnChart{{{0, 0}, {5, 0}, {5, 3}, {0, 3}}};

// In steps from one patch to the next. A patch itself reaches about 0.42 from its centre.
constexpr double kReadReach = 0.22;
constexpr double kEvenReach = 0.3;
constexpr double kShiftStep = 0.07;
constexpr int kMostShifts = 4;
// Samples on each side of the centre.
constexpr int kReadSamples = 20;
constexpr int kEvenSamples = 5;

using Channels = std::array<std::vector<float>, 3>;

// Empty if any of the square is outside the frame.
Channels samples_around(const CellImage& image, const Homography& view, Point centre, double reach,
                        int count) {
  Channels channels;
  for (int down = -count; down <= count; down++) {
    for (int across = -count; across <= count; across++) {
      const CellImage::Cell* cell = image.at(view(centre + Point(across, down) * (reach / count)));
      if (cell == nullptr)
        return {};
      for (size_t i = 0; i < 3; i++)
        channels[i].push_back((*cell)[i]);
    }
  }
  return channels;
}

double mean_of(std::span<const float> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double unevenness(const Channels& channels) {
  double sum = 0;
  for (const std::vector<float>& values : channels) {
    const double mean = mean_of(values);
    for (const float value : values)
      sum += std::abs(value - mean);
  }
  return sum;
}

Point most_even_near(const CellImage& image, const Homography& view, Point centre) {
  Point best = centre;
  double least = HUGE_VAL;
  for (int down = -kMostShifts; down <= kMostShifts; down++) {
    for (int across = -kMostShifts; across <= kMostShifts; across++) {
      const Point shift = Point(across, down) * kShiftStep;
      const Channels channels =
          samples_around(image, view, centre + shift, kEvenReach, kEvenSamples);
      if (channels[0].empty())
        continue;
      // Noise alone should not move it.
      const double cost = (unevenness(channels) + 1) * (1 + 2 * std::abs(shift));
      if (cost < least) {
        least = cost;
        best = centre + shift;
      }
    }
  }
  return best;
}

std::array<Homography::Match, 4> matches_of(const Corners& corners) {
  std::array<Homography::Match, 4> matches;
  for (size_t i = 0; i < matches.size(); i++)
    matches[i] = {kCornersOnChart[i], corners[i]};
  return matches;
}

}  // namespace

CellImage::CellImage(const MeanFrame& frame)
    : width(frame.width / 2), height(frame.height / 2), cells(width * height) {
  const size_t red = red_site(frame.format.order);
  for (size_t y = 0; y < height; y++) {
    for (size_t x = 0; x < width; x++) {
      const auto sample = [&](size_t site) {
        return frame.samples[(2 * y + site / 2) * frame.width + 2 * x + site % 2];
      };
      cells[y * width + x] = {sample(red), (sample(red ^ 1) + sample(red ^ 2)) / 2,
                              sample(red ^ 3)};
    }
  }
}

void CellImage::halve() {
  for (size_t y = 0; y < height / 2; y++) {
    for (size_t x = 0; x < width / 2; x++) {
      const Cell* top = &cells[2 * y * width + 2 * x];
      for (size_t i = 0; i < 3; i++) {
        cells[y * (width / 2) + x][i] =
            (top[0][i] + top[1][i] + top[width][i] + top[width + 1][i]) / 4;
      }
    }
  }
  width /= 2;
  height /= 2;
  scale *= 2;
  cells.resize(width * height);
}

const CellImage::Cell* CellImage::at(Point pixel) const {
  const double x = (pixel.real() + 0.5) / scale;
  const double y = (pixel.imag() + 0.5) / scale;
  const bool is_inside =
      x >= 0 && y >= 0 && x < static_cast<double>(width) && y < static_cast<double>(height);
  return is_inside ? &cells[static_cast<size_t>(y) * width + static_cast<size_t>(x)] : nullptr;
}

double CellImage::darkest(double share) const {
  std::vector<float> levels(cells.size());
  std::transform(cells.begin(), cells.end(), levels.begin(), [](const Cell& cell) {
    return std::min({cell[0], cell[1], cell[2]});
  });
  const auto nth =
      levels.begin() + static_cast<ptrdiff_t>(share * static_cast<double>(levels.size()));
  std::nth_element(levels.begin(), nth, levels.end());
  return nth == levels.end() ? 0 : *nth;
}

double CellImage::brightest() const {
  return std::accumulate(cells.begin(), cells.end(), 0.0F, [](float most, const Cell& cell) {
    return std::max({most, cell[0], cell[1], cell[2]});
  });
}

Homography::Homography(std::span<const Match> matches) : origin_(matches.front().in_frame) {
  NormalEquations<8> equations;
  for (const auto& [on_chart, in_frame] : matches) {
    const double u = on_chart.real();
    const double v = on_chart.imag();
    const double x = (in_frame - origin_).real();
    const double y = (in_frame - origin_).imag();
    equations.add({u, v, 1, 0, 0, 0, -u * x, -v * x}, x);
    equations.add({0, 0, 0, u, v, 1, -u * y, -v * y}, y);
  }
  terms_ = equations.solved();
}

Homography::Homography(const Corners& corners) : Homography(matches_of(corners)) {}

Point Homography::operator()(Point on_chart) const {
  const auto row = [&](size_t first, double constant) {
    return terms_[first] * on_chart.real() + terms_[first + 1] * on_chart.imag() + constant;
  };
  return origin_ + Point(row(0, terms_[2]), row(3, terms_[5])) / row(6, 1);
}

Corners Homography::corners() const {
  Corners corners;
  std::transform(kCornersOnChart.begin(), kCornersOnChart.end(), corners.begin(), *this);
  return corners;
}

std::optional<ChartReading> read_chart(const CellImage& image, const Corners& corners) {
  const Homography view(corners);
  ChartReading reading;
  for (size_t patch = 0; patch < kPatches; patch++) {
    const Point centre = most_even_near(image, view, place_on_chart(patch));
    Channels channels = samples_around(image, view, centre, kReadReach, kReadSamples);
    if (channels[0].empty())
      return std::nullopt;
    reading.centres[patch] = view(centre);
    for (size_t i = 0; i < 3; i++) {
      // Leaving out the ends leaves out defects and specks.
      std::vector<float>& values = channels[i];
      std::sort(values.begin(), values.end());
      const size_t tenth = values.size() / 10;
      reading.colours[patch][i] =
          mean_of(std::span(values).subspan(tenth, values.size() - 2 * tenth));
      reading.highs[patch][i] = values[values.size() * 3 / 4];
    }
  }
  return reading;
}

}  // namespace bayerpacked::raw
