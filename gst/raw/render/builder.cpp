// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/render/builder.h"

#include <algorithm>

namespace bayerpacked::raw {
namespace {

class PlainStage final : public Stage {
 public:
  explicit PlainStage(void (*kernel)(const Job&)) : kernel_(kernel) {}

  void prepare(const FrameParams& /*params*/) override {}
  void process(const Job& job) const override { kernel_(job); }

 private:
  void (*kernel_)(const Job&);
};

}  // namespace

Builder::Builder(const StreamConfig& config, const FrameParams& params, bool uses_vectors)
    : config_(config), params_(params), uses_vectors_(uses_vectors) {
  nodes_.push_back({{"unpack", {}, {Domain::samples, Sampling::interleaved}}, nullptr});
}

bool Builder::holds(Condition condition) {
  return answers_.emplace_back(condition, condition(params_)).second;
}

bool Builder::suits(const FrameParams& params) const {
  return std::all_of(answers_.begin(), answers_.end(),
                     [&](const auto& answer) { return answer.first(params) == answer.second; });
}

NodeId Builder::latest(Domain domain, Sampling sampling) const {
  for (NodeId id = last(); id > 0; id--) {
    const RowFormat& rows = nodes_[id].shape.output;
    if (rows.domain == domain && rows.sampling == sampling)
      return id;
  }
  return 0;
}

NodeId Builder::add(StageShape shape, std::unique_ptr<Stage> stage) {
  BAYERPACKED_EXPECT(!shape.inputs.empty() && shape.inputs.size() <= kMaxInputs);
  BAYERPACKED_EXPECT(shape.scale >= 1 && shape.scale <= kLargestScale);
  for (const auto& [from, border] : shape.inputs) {
    BAYERPACKED_EXPECT(from <= last() && border.rows <= kWidestBorder.rows &&
                       border.columns <= kWidestBorder.columns);
  }
  nodes_.push_back({std::move(shape), std::move(stage)});
  return last();
}

NodeId Builder::add(StageShape shape, void (*kernel)(const Job&)) {
  return add(std::move(shape), std::make_unique<PlainStage>(kernel));
}

std::vector<StageInput> Builder::remove_last() {
  BAYERPACKED_EXPECT(last() > 0);
  std::vector<StageInput> inputs = std::move(nodes_.back().shape.inputs);
  nodes_.pop_back();
  return inputs;
}

}  // namespace bayerpacked::raw
