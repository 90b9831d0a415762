// SPDX-License-Identifier: LGPL-2.1-or-later
// One step from a mosaic to a picture. docs/architecture.md shows how to add one.
#pragma once

#include <span>

#include "raw/contract.h"
#include "raw/control/frame_params.h"
#include "raw/render/picture.h"
#include "raw/render/row.h"

namespace bayerpacked::raw {

// How many pixels a stage reads beyond the one that it makes, on each side. Past the frame's edges
// the pipeline supplies a mirror image.
struct Border {
  ptrdiff_t rows = 0;
  ptrdiff_t columns = 0;
};

constexpr Border kWidestBorder{8, kMaxLanes};
constexpr ptrdiff_t kLargestScale = 4;
constexpr size_t kMaxInputs = 4;

// The rows of one input that a job may read.
struct Window {
  // Lane 0 belongs to the job's first pair. `dy` counts rows down from the job's own.
  [[nodiscard]] const Lane* at(ptrdiff_t dy, size_t plane = 0) const {
    BAYERPACKED_EXPECT(dy >= -above && dy <= below && plane < planes);
    return (*rows[dy])[plane] + offset;
  }

  const Row* const* rows;
  ptrdiff_t offset;
  ptrdiff_t above;
  ptrdiff_t below;
  size_t planes;
};

// A stretch of one row for a stage to make. `first` is a multiple of kMaxLanes.
struct Job {
  // For a plane that the input already has: it takes the place of filling out[plane].
  void pass_on(size_t plane, const Lane* lanes) const { (*result)[plane] = lanes; }

  ptrdiff_t y;
  ptrdiff_t first;
  ptrdiff_t pairs;
  std::array<Window, kMaxInputs> in;
  WritableRow out;  // aligned for any vector, and lane 0 belongs to the first pair
  Row* result;
  // Of the stage's output.
  ptrdiff_t width;
  ptrdiff_t height;
  Order order;
  const Planes* picture;
  // The input that is unpacked next, for a writer that makes whole rows to prefetch as it goes.
  std::span<const uint8_t> next_input;
};

class Stage {
 public:
  Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  virtual ~Stage() = default;

  // Once a frame, before any of its jobs.
  virtual void prepare(const FrameParams& params) = 0;

  // Several threads call this at once, and some rows are made by two of them.
  virtual void process(const Job& job) const = 0;
};

}  // namespace bayerpacked::raw
