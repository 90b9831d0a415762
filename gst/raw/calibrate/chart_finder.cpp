// SPDX-License-Identifier: LGPL-2.1-or-later
// At each of several scales, even areas of one size are linked into lattices. Each way to lay the
// chart on a lattice is then judged by its colours, so patches that were missed do no harm.
#include "raw/calibrate/chart_finder.h"

#include <algorithm>
#include <cmath>

#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

// An area is even where neighbouring cells differ by less than one of these shares.
constexpr std::array kEvenWithin{0.03F, 0.06F, 0.12F, 0.24F};
// In cells. A larger patch is found at a coarser scale.
constexpr size_t kLeastArea = 2;
constexpr size_t kMostArea = 900;
constexpr size_t kLeastSide = 16;  // of an image that can hold a chart
constexpr size_t kLeastMembers = 13;
// A patch lies within this share of a step from where its neighbours put it.
constexpr double kLatticeSlack = 0.25;
// A fuller lattice places the corners better.
constexpr double kCostOfMissing = 0.003;
// No finer scale need be searched after a chart that is this good.
constexpr double kSureUnlikeness = 0.03;

struct Blob {
  Point centre;  // in cells
  double side;
};

// How much each square of 2x2 cells varies, as a share of its light.
std::vector<float> contrasts_of(const CellImage& image) {
  // The margin keeps the noise of the shadows from counting as contrast.
  const double darkest = image.darkest(0.001);
  const auto black = static_cast<float>(darkest - 0.02 * (image.brightest() - darkest) - 1);
  std::vector<float> contrasts(image.cells.size(), HUGE_VALF);
  for (size_t y = 1; y + 2 < image.height; y++) {
    for (size_t i = y * image.width + 1; i + 2 < (y + 1) * image.width; i++) {
      const CellImage::Cell* top = &image.cells[i];
      const CellImage::Cell* bottom = top + image.width;
      float range = 0;
      float light = 0;
      for (size_t c = 0; c < 3; c++) {
        const auto [least, most] = std::minmax({top[0][c], top[1][c], bottom[0][c], bottom[1][c]});
        range += most - least;
        light += std::max(most - black, 1.0F);
      }
      contrasts[i] = range / light;
    }
  }
  return contrasts;
}

// Nothing unless the cells fill a parallelogram that is not too slim.
std::optional<Blob> blob_of(const std::vector<size_t>& cells, size_t width) {
  if (cells.size() < kLeastArea || cells.size() > kMostArea)
    return std::nullopt;
  const auto area = static_cast<double>(cells.size());
  const auto place = [&](size_t cell) {
    const size_t row = cell / width;
    return Point(static_cast<double>(cell % width) + 0.5, static_cast<double>(row) + 0.5);
  };
  Point centre;
  for (const size_t cell : cells)
    centre += place(cell) / area;
  double spread = 0;
  for (const size_t cell : cells)
    spread += std::norm(place(cell) - centre) / area;
  // A square's spread is a sixth of its area.
  return spread < area / 3.5 ? std::optional(Blob{centre, std::sqrt(area) + 1}) : std::nullopt;
}

// The even areas, sorted into squares so that neighbours are quick to find.
class Blobs {
 public:
  // The rim of `contrasts` is never even, so a fill stays inside.
  Blobs(std::vector<float> contrasts, size_t width, float limit)
      : columns_(width / kSquare + 1),
        rows_(contrasts.size() / width / kSquare + 1),
        squares_(columns_ * rows_) {
    std::vector<size_t> cells;
    const auto take = [&](size_t cell) {
      if (contrasts[cell] < limit) {
        contrasts[cell] = HUGE_VALF;
        cells.push_back(cell);
      }
    };
    for (size_t start = 0; start < contrasts.size(); start++) {
      cells.clear();
      take(start);
      for (size_t done = 0; done < cells.size();) {
        const size_t cell = cells[done++];
        for (const size_t next : {cell - 1, cell + 1, cell - width, cell + width})
          take(next);
      }
      if (const std::optional<Blob> blob = blob_of(cells, width)) {
        squares_[square(blob->centre.imag(), rows_) * columns_ +
                 square(blob->centre.real(), columns_)]
            .push_back(*blob);
      }
    }
  }

  [[nodiscard]] const std::vector<std::vector<Blob>>& squares() const { return squares_; }

  // Of those within `reach` that are about as large as `like` and that `suits` accepts.
  template <typename Suits>
  [[nodiscard]] const Blob* nearest(Point to, double reach, const Blob& like, Suits suits) const {
    const Blob* best = nullptr;
    double least = reach * reach;
    for (size_t y = square(to.imag() - reach, rows_); y <= square(to.imag() + reach, rows_); y++) {
      for (size_t x = square(to.real() - reach, columns_); x <= square(to.real() + reach, columns_);
           x++) {
        for (const Blob& blob : squares_[y * columns_ + x]) {
          const double distance = std::norm(blob.centre - to);
          if (distance < least && blob.side < 1.6 * like.side && like.side < 1.6 * blob.side &&
              suits(blob.centre - to)) {
            best = &blob;
            least = distance;
          }
        }
      }
    }
    return best;
  }

 private:
  static constexpr size_t kSquare = 12;

  static size_t square(double at, size_t count) {
    return static_cast<size_t>(std::clamp(at / kSquare, 0.0, static_cast<double>(count - 1)));
  }

  size_t columns_;
  size_t rows_;
  std::vector<std::vector<Blob>> squares_;
};

struct Node {
  Point place;  // in whole steps from the seed
  const Blob* blob;
  std::array<Point, 2> steps;  // they change along a lattice, with perspective and distortion
};

void add_neighbour(const Blobs& blobs, Node from, size_t axis, double way,
                   std::vector<Node>& nodes) {
  const Point place = from.place + (axis == 0 ? Point(way, 0) : Point(0, way));
  if (std::max(std::abs(place.real()), std::abs(place.imag())) >= kChartColumns ||
      std::any_of(nodes.begin(), nodes.end(), [&](const Node& n) { return n.place == place; }))
    return;
  const Point step = from.steps[axis] * way;
  const Blob* blob = blobs.nearest(from.blob->centre + step, kLatticeSlack * std::abs(step),
                                   *from.blob, [](Point) { return true; });
  if (blob == nullptr)
    return;
  from.steps[axis] = (step + blob->centre - from.blob->centre) * (way / 2);
  nodes.push_back({place, blob, from.steps});
}

std::vector<Node> lattice_from(const Blobs& blobs, const Blob& seed) {
  const double reach = 2.5 * seed.side;
  const Blob* first =
      blobs.nearest(seed.centre, reach, seed, [](Point way) { return std::norm(way) > 1; });
  if (first == nullptr)
    return {};
  const Point step = first->centre - seed.centre;
  const Blob* second = blobs.nearest(seed.centre, reach, seed, [&](Point way) {
    const Point turn = way * std::conj(step);
    return std::abs(turn.imag()) > 1.2 * std::abs(turn.real());  // by more than 50 degrees
  });
  if (second == nullptr)
    return {};
  std::vector<Node> nodes{{{}, &seed, {step, second->centre - seed.centre}}};
  for (size_t i = 0; i < nodes.size(); i++) {
    for (size_t side = 0; side < 4; side++)
      add_neighbour(blobs, nodes[i], side / 2, side % 2 == 0 ? 1 : -1, nodes);
  }
  return nodes;
}

struct Candidate {
  std::optional<Corners> corners;
  double unlikeness = kMostUnlikeness;
};

void judge(const CellImage& image, const Corners& corners, size_t members, Candidate& best) {
  const Homography view(corners);
  PatchColours colours;
  for (size_t patch = 0; patch < kPatches; patch++) {
    const CellImage::Cell* cell = image.at(view(place_on_chart(patch)));
    if (cell == nullptr)
      return;
    std::copy(cell->begin(), cell->end(), colours[patch].begin());
  }
  const double unlikeness =
      unlikeness_to_chart(colours) + kCostOfMissing * static_cast<double>(kPatches - members);
  if (unlikeness < best.unlikeness)
    best = {corners, unlikeness};
}

// The seed may be any patch, and the chart's rows may run along either axis, in either direction.
void lay_chart_on(const std::vector<Node>& nodes, const CellImage& image, Candidate& best) {
  std::vector<Homography::Match> matches;
  for (size_t i = 0; i < 2 * kPatches; i++) {
    matches.clear();
    for (const Node& node : nodes) {
      const Point place = place_on_chart(i / 2) +
                          (i % 2 == 0 ? node.place : Point(node.place.imag(), node.place.real()));
      if (place.real() >= 0 && place.real() < kChartColumns && place.imag() >= 0 &&
          place.imag() < kChartRows)
        matches.push_back({place, image.centre_of(node.blob->centre)});
    }
    if (matches.size() < kLeastMembers)
      continue;
    const auto [a, b, c, d] = Homography(matches).corners();
    for (const Corners& corners : {Corners{a, b, c, d}, {b, a, d, c}, {c, d, a, b}, {d, c, b, a}})
      judge(image, corners, matches.size(), best);
  }
}

void search(const CellImage& image, Candidate& best) {
  const std::vector<float> contrasts = contrasts_of(image);
  for (const float limit : kEvenWithin) {
    const Blobs blobs(contrasts, image.width, limit);
    for (const std::vector<Blob>& square : blobs.squares()) {
      for (const Blob& seed : square) {
        if (const std::vector<Node> nodes = lattice_from(blobs, seed);
            nodes.size() >= kLeastMembers)
          lay_chart_on(nodes, image, best);
      }
    }
  }
}

}  // namespace

std::optional<Corners> find_chart(CellImage image) {
  std::vector<CellImage> scales;
  for (; std::min(image.width, image.height) >= kLeastSide; image.halve())
    scales.push_back(image);
  Candidate best;
  for (; !scales.empty() && best.unlikeness > kSureUnlikeness; scales.pop_back()) {
    search(scales.back(), best);
    BAYERPACKED_LOG(control, debug, "Chart: with cells of ", scales.back().scale,
                    " pixels, the least unlikeness is ", best.unlikeness);
  }
  return best.corners;
}

}  // namespace bayerpacked::raw
