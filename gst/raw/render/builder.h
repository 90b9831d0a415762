// SPDX-License-Identifier: LGPL-2.1-or-later
// Where the stages that a stream needs are put together.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "raw/render/stage.h"

namespace bayerpacked::raw {

// A stage's place in the builder's list. Node 0 is the unpacked frame.
using NodeId = size_t;

struct StageInput {
  NodeId from;
  Border border{};
};

// All that the pipeline needs to know about a stage.
struct StageShape {
  std::string_view name;
  std::vector<StageInput> inputs;
  RowFormat output;
  ptrdiff_t scale = 1;  // each output pixel stands for a block of input with this side
};

struct Node {
  StageShape shape;
  std::unique_ptr<Stage> stage;
};

// A stage that is a kernel and the constants that it needs for a frame.
template <typename Constants>
class KernelStage final : public Stage {
 public:
  using Function = void (*)(const Job&, const Constants&);
  using Prepare = std::function<Constants(const FrameParams&)>;

  KernelStage(Function kernel, Prepare prepare) : kernel_(kernel), prepare_(std::move(prepare)) {}

  void prepare(const FrameParams& params) override { constants_ = prepare_(params); }
  void process(const Job& job) const override { kernel_(job, constants_); }

 private:
  Function kernel_;
  Prepare prepare_;
  Constants constants_{};
};

class Builder {
 public:
  using Condition = bool (*)(const FrameParams&);

  Builder(const StreamConfig& config, const FrameParams& params, bool uses_vectors);

  [[nodiscard]] const StreamConfig& config() const { return config_; }
  [[nodiscard]] bool uses_vectors() const { return uses_vectors_; }

  // For a choice that depends on a frame's parameters. When its answer changes, all is built again.
  bool holds(Condition condition);
  [[nodiscard]] bool suits(const FrameParams& params) const;

  [[nodiscard]] NodeId last() const { return nodes_.size() - 1; }
  [[nodiscard]] const StageShape& last_shape() const { return nodes_.back().shape; }
  // The last node that makes such rows, or 0 if none does.
  [[nodiscard]] NodeId latest(Domain domain, Sampling sampling) const;

  NodeId add(StageShape shape, std::unique_ptr<Stage> stage);
  NodeId add(StageShape shape, void (*kernel)(const Job&));

  // prepare(params) gives the kernel's constants, once a frame.
  template <typename Constants, typename Prepare>
  NodeId add(StageShape shape, void (*kernel)(const Job&, const Constants&), Prepare prepare) {
    return add(std::move(shape), std::make_unique<KernelStage<Constants>>(kernel, prepare));
  }

  // For a fused stage, which does the last one's work too. Returns the inputs that it had.
  std::vector<StageInput> remove_last();

  [[nodiscard]] std::span<Node> nodes() { return nodes_; }

 private:
  StreamConfig config_;
  FrameParams params_;
  bool uses_vectors_;
  std::vector<std::pair<Condition, bool>> answers_;
  std::vector<Node> nodes_;
};

// Each file in stages/ has one, which adds what this stream needs of it, if anything.
using StageFactory = std::function<void(Builder&)>;

// In the order of stages/meson.build.
std::vector<StageFactory> stage_list();

}  // namespace bayerpacked::raw
