// SPDX-License-Identifier: LGPL-2.1-or-later
// Runs the stages over one band of a frame, a few rows at a time. Each thread has its own.
#pragma once

#include "raw/render/ring.h"
#include "raw/render/schedule.h"
#include "raw/rows/row_loop.h"

namespace bayerpacked::raw {

class Pipeline {
 public:
  // `reader` unpacks to 16le. All three must outlive the pipeline.
  Pipeline(std::span<const Node> nodes, std::span<const NodePlan> plans, RowLoop& reader,
           size_t band);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  // Writes the picture's rows from `top` to before `end`. What stages need of the rows around them
  // is made again, so the result does not depend on where bands meet.
  void render(const Source& source, const Planes& picture, ptrdiff_t top, ptrdiff_t end);

 private:
  struct Runner;

  // One input of a stage.
  struct Feed {
    const Runner* from;
    ptrdiff_t lanes_per_pair;  // for each pair of the stage's output; 0 if it comes span by span
  };

  // A node in this band. A row's pixels push all else out of the first-level cache, so what a call
  // needs is kept together here, where one prefetch brings it back.
  struct alignas(64) Runner {
    Runner(const Node& node, const NodePlan& plan);

    void begin_row(ptrdiff_t y);
    void aim_at_edge(size_t input);
    void run(ptrdiff_t first, ptrdiff_t pairs);

    const Stage* stage;
    ptrdiff_t scale;
    size_t planes;
    ptrdiff_t lanes_per_pair;  // 0 if it goes span by span
    size_t inputs;
    std::array<Feed, kMaxInputs> feeds{};
    const WritableRow* room = nullptr;
    Job job{};
    Row result{};
    const Row* result_row = &result;
    Ring ring;
    // Not needed for most rows.
    std::array<std::array<const Row*, 2 * kWidestBorder.rows + kLargestScale>, kMaxInputs>
        edge_rows{};
  };

  // Making one row of a node: the runners in order_ from `first` to before `end`, span by span.
  struct Step {
    size_t first;
    size_t end;
  };

  // A node that keeps a ring, and the steps from `first` to before `end` that add a row to it.
  struct Task {
    NodeId node;
    size_t first;
    size_t end;
  };

  void add_task(NodeId id);
  void make_row(Step step, ptrdiff_t y);
  void prefetch_input();

  std::span<const Node> nodes_;
  std::span<const NodePlan> plans_;
  RowLoop& reader_;
  size_t band_;
  std::vector<std::unique_ptr<Runner>> runners_;
  std::vector<Runner*> order_;  // as they run, with the first again at the end
  std::vector<Step> steps_;
  std::vector<Task> tasks_;
  std::vector<ptrdiff_t> next_rows_;
  const Source* source_ = nullptr;
  ptrdiff_t last_unpacked_ = 0;
  // In pixels of the next rows of input: before each job, and so far.
  ptrdiff_t prefetch_share_ = 0;
  ptrdiff_t prefetched_ = 0;
};

}  // namespace bayerpacked::raw
