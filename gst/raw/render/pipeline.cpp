// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/render/pipeline.h"

#include <algorithm>

#include "raw/format/sites.h"

namespace bayerpacked::raw {

// In pixels, which make a few cache lines.
constexpr ptrdiff_t kLeastPrefetch = 160;

Pipeline::Runner::Runner(const Node& node, const NodePlan& plan)
    : stage(node.stage.get()),
      scale(node.shape.scale),
      planes(node.shape.output.planes()),
      lanes_per_pair(plan.timing == Timing::by_span ? 0 : node.shape.output.lanes_per_pair()),
      inputs(node.shape.inputs.size()),
      ring(node.shape.output, plan.ring_rows,
           plan.timing == Timing::by_span ? 2 * kSpanPairs : plan.width, plan.mirrored_columns) {
  job.result = &result;
  job.width = plan.width;
  job.height = plan.height;
}

inline void Pipeline::Runner::begin_row(ptrdiff_t y) {
  job.y = y;
  room = &ring.add(y);
  const ptrdiff_t row = y * scale;
  for (size_t i = 0; i < inputs; i++) {
    const Runner& from = *feeds[i].from;
    Window& window = job.in[i];
    if (feeds[i].lanes_per_pair == 0)
      window.rows = &from.result_row;
    else if (row >= window.above && row + window.below < from.job.height)
      window.rows = from.ring.around(row);
    else
      aim_at_edge(i);
  }
}

void Pipeline::Runner::aim_at_edge(size_t input) {
  const Runner& from = *feeds[input].from;
  Window& window = job.in[input];
  const Row** rows = &edge_rows[input][kWidestBorder.rows];
  for (ptrdiff_t dy = -window.above; dy <= window.below; dy++)
    rows[dy] = *from.ring.around(mirrored(job.y * scale + dy, from.job.height));
  window.rows = rows;
}

inline void Pipeline::Runner::run(ptrdiff_t first, ptrdiff_t pairs) {
  BAYERPACKED_EXPECT(first % kMaxLanes == 0 && pairs > 0 && 2 * (first + pairs) <= job.width + 1);
  job.first = first;
  job.pairs = pairs;
  for (size_t i = 0; i < kMaxInputs; i++)
    job.in[i].offset = first * feeds[i].lanes_per_pair;
  const ptrdiff_t offset = first * lanes_per_pair;
#pragma GCC unroll 6
  for (size_t plane = 0; plane < kMaxPlanes; plane++)
    result[plane] = job.out[plane] = (*room)[plane] + offset;

  stage->process(job);

  // A plane borrowed from an input is overwritten sooner than a ring's rows may be.
  for (size_t plane = 0; lanes_per_pair != 0 && plane < planes; plane++) {
    if (result[plane] != job.out[plane]) [[unlikely]]
      std::copy_n(result[plane], pairs * lanes_per_pair, job.out[plane]);
  }
}

Pipeline::Pipeline(std::span<const Node> nodes, std::span<const NodePlan> plans, RowLoop& reader,
                   size_t band)
    : nodes_(nodes), plans_(plans), reader_(reader), band_(band), next_rows_(nodes.size()) {
  for (NodeId id = 0; id < nodes.size(); id++) {
    Runner& runner = *runners_.emplace_back(std::make_unique<Runner>(nodes[id], plans[id]));
    runner.job.order = reader.output().format.order;
    for (size_t i = 0; i < runner.inputs; i++) {
      const auto& [from, border] = nodes[id].shape.inputs[i];
      const Runner& input = *runners_[from];
      runner.job.in.at(i) = {nullptr, 0, border.rows, border.rows + runner.scale - 1, input.planes};
      runner.feeds.at(i) = {&input, input.lanes_per_pair * runner.scale};
    }
    if (plans[id].timing == Timing::ahead)
      add_task(id);
  }
  // A writer that takes whole rows prefetches by itself.
  if (plans.back().by_span.size() > 1) {
    ptrdiff_t jobs = 0;
    for (const Step& step : steps_) {
      const ptrdiff_t spans =
          (order_[step.first]->job.width + 2 * kSpanPairs - 1) / (2 * kSpanPairs);
      const auto members = static_cast<ptrdiff_t>(step.end - step.first);
      jobs += members > 1 ? members * spans : 0;
    }
    prefetch_share_ = std::max(plans[0].width / std::max<ptrdiff_t>(jobs, 1) + 1, kLeastPrefetch);
  }
  order_.push_back(order_.front());
}

void Pipeline::add_task(NodeId id) {
  std::vector<NodeId> whole_rows = plans_[id].by_row;
  whole_rows.push_back(id);
  tasks_.push_back({id, steps_.size(), steps_.size() + whole_rows.size()});
  for (const NodeId node : whole_rows) {
    steps_.push_back({order_.size(), order_.size() + plans_[node].by_span.size()});
    for (const NodeId member : plans_[node].by_span)
      order_.push_back(runners_[member].get());
  }
}

inline void Pipeline::make_row(Step step, ptrdiff_t y) {
  const std::span members(&order_[step.first], step.end - step.first);
  Runner& last = *members.back();
  if (y % 2 != 0 && last.ring.has_cells()) {
    last.ring.add(y);
    return;
  }
  for (Runner* member : members)
    member->begin_row(y);
  for (size_t at = 0; !kIsArm && at < sizeof(Runner) - sizeof(last.edge_rows); at += 64)
    __builtin_prefetch(reinterpret_cast<const char*>(order_[step.end]) + at);

  const ptrdiff_t pairs = (last.job.width + 1) / 2;
  if (last.stage == nullptr) {
    reader_.read_row(*source_, y, band_, reinterpret_cast<uint8_t*>(last.room->front()));
    last_unpacked_ = y;
    prefetched_ = 0;
  } else if (members.size() == 1) {
    if (last.job.picture != nullptr)
      last.job.next_input = reader_.bytes_of_row(*source_, last_unpacked_ + 1);
    prefetch_input();
    last.run(0, pairs);
  } else {
    for (ptrdiff_t first = 0; first < pairs; first += kSpanPairs) {
      const ptrdiff_t count = std::min(kSpanPairs, pairs - first);
      for (Runner* member : members) {
        prefetch_input();
        member->run(first, count);
      }
    }
  }
  last.ring.mirror(*last.room, colour_parity(last.job.order, y));
}

void Pipeline::render(const Source& source, const Planes& picture, ptrdiff_t top, ptrdiff_t end) {
  source_ = &source;
  runners_.back()->job.picture = &picture;
  find_first_rows(nodes_, plans_, top, next_rows_);
  // Start early enough that no node has to make more rows in one turn than its ring allows for.
  ptrdiff_t start = top;
  for (const auto& [id, first, last] : tasks_)
    start = std::min(start, (next_rows_[id] - plans_[id].lead) / plans_[id].rate - 1);
  for (ptrdiff_t y = start; y < end; y++) {
    for (const Task& task : tasks_) {
      const ptrdiff_t due = plans_[task.node].end_for(y);
      for (ptrdiff_t& row = next_rows_[task.node]; row < due; row++) {
        for (size_t step = task.first; step < task.end; step++)
          make_row(steps_[step], row);
      }
    }
  }
}

// Asks for a share of the next rows of input, so that memory works while we compute. A larger burst
// would make the CPU wait.
void Pipeline::prefetch_input() {
  const ptrdiff_t count = std::min(prefetch_share_, plans_[0].width - prefetched_);
  for (ptrdiff_t y = last_unpacked_ + 1; count > 0 && y <= last_unpacked_ + plans_[0].rate; y++)
    reader_.prefetch(*source_, y, prefetched_, count);
  prefetched_ += count;
}

}  // namespace bayerpacked::raw
