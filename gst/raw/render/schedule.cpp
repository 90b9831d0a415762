// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/render/schedule.h"

#include <algorithm>
#include <limits>

namespace bayerpacked::raw {
namespace {

constexpr ptrdiff_t kNever = std::numeric_limits<ptrdiff_t>::max();

// A block that the bottom edge cuts short is filled by mirroring, which reaches into the one above.
ptrdiff_t rows_above(const StageShape& reader, const StageInput& input, ptrdiff_t input_height) {
  return input.border.rows + (input_height % reader.scale != 0 ? reader.scale - 1 : 0);
}

// Its readers come later in the list, and have their plans already.
void plan_for_readers(std::span<const Node> nodes, std::span<NodePlan> plans, NodeId id) {
  NodePlan& plan = plans[id];
  ptrdiff_t oldest = kNever;
  size_t readers = 0;
  bool reads_other_rows = false;
  for (NodeId reader = id + 1; reader < nodes.size(); reader++) {
    const StageShape& shape = nodes[reader].shape;
    for (const StageInput& input : shape.inputs) {
      if (input.from != id)
        continue;
      readers++;
      reads_other_rows |= input.border.rows > 0 || shape.scale > 1;
      const ptrdiff_t centre = plans[reader].lead * shape.scale;
      plan.rate = plans[reader].rate * shape.scale;
      plan.lead = std::max(plan.lead, centre + input.border.rows);
      oldest = std::min(oldest, centre - rows_above(shape, input, plan.height));
      plan.mirrored_columns = std::max(plan.mirrored_columns, input.border.columns);
    }
  }
  BAYERPACKED_EXPECT(readers > 0);
  const ptrdiff_t rows = plan.rate + plan.lead - oldest;
  // A new row of cells takes the place of two old rows at once.
  if (nodes[id].shape.output.sampling == Sampling::cells)
    plan.ring_rows = rows / 2 * 2 + 2;
  else if (readers > 1 || reads_other_rows)
    plan.ring_rows = rows;
  else
    plan.timing = plan.mirrored_columns > 0 || id == 0 ? Timing::by_row : Timing::by_span;
}

void list_feeders(std::span<const Node> nodes, std::span<NodePlan> plans, NodeId id) {
  NodePlan& plan = plans[id];
  const auto append = [](std::vector<NodeId>& list, const std::vector<NodeId>& more) {
    list.insert(list.end(), more.begin(), more.end());
  };
  for (const StageInput& input : nodes[id].shape.inputs) {
    const NodePlan& feeder = plans[input.from];
    if (feeder.timing != Timing::ahead)
      append(plan.by_row, feeder.by_row);
    if (feeder.timing == Timing::by_row)
      plan.by_row.push_back(input.from);
    if (feeder.timing == Timing::by_span)
      append(plan.by_span, feeder.by_span);
  }
  plan.by_span.push_back(id);
}

}  // namespace

std::vector<NodePlan> make_schedule(std::span<const Node> nodes, ptrdiff_t width,
                                    ptrdiff_t height) {
  std::vector<NodePlan> plans{{width, height}};
  for (const Node& node : nodes.subspan(1)) {
    const NodePlan& input = plans[node.shape.inputs.front().from];
    const auto scaled = [&](ptrdiff_t side) {
      return static_cast<ptrdiff_t>(binned(side, node.shape.scale));
    };
    plans.push_back({scaled(input.width), scaled(input.height)});
  }
  for (NodeId id = nodes.size() - 1; id-- > 0;)
    plan_for_readers(nodes, plans, id);
  for (NodeId id = 0; id < nodes.size(); id++)
    list_feeders(nodes, plans, id);
  return plans;
}

void find_first_rows(std::span<const Node> nodes, std::span<const NodePlan> plans, ptrdiff_t top,
                     std::span<ptrdiff_t> first) {
  std::fill(first.begin(), first.end(), kNever);
  first.back() = top;
  for (NodeId id = nodes.size(); id-- > 0;) {
    const StageShape& shape = nodes[id].shape;
    if (shape.output.sampling == Sampling::cells)
      first[id] -= first[id] % 2;
    for (const StageInput& input : shape.inputs) {
      const ptrdiff_t row =
          first[id] * shape.scale - rows_above(shape, input, plans[input.from].height);
      first[input.from] = std::clamp<ptrdiff_t>(row, 0, first[input.from]);
    }
  }
}

}  // namespace bayerpacked::raw
