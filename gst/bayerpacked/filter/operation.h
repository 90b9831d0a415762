// SPDX-License-Identifier: LGPL-2.1-or-later
// What sets one frame filter apart from another. GstBayerFilter does all the rest.
#pragma once

#include "bayerpacked/filter/pass.h"

namespace bayerpacked {

// An element keeps its settings in its Operation. Properties edit one copy, and frames flow with
// another, so caps and pixels always agree. What must outlive a copy is held by shared_ptr.
class Operation {
 public:
  virtual ~Operation() = default;

  [[nodiscard]] virtual std::unique_ptr<Operation> copy() const = 0;
  [[nodiscard]] virtual InputSettings input() const { return {}; }

  // What input with this label can become, best first. Empty if it is not accepted.
  [[nodiscard]] virtual std::vector<const Label*> outputs(const Label& label) const = 0;
  // Fixes the fields of chosen output caps that only the operation knows about.
  virtual void complete(GstStructure* output) const = 0;
  // Makes an answered allocation query ask for a pool that suits its caps.
  virtual void choose_pool(GstQuery* query) const = 0;
  // The pass may refer to this operation.
  [[nodiscard]] virtual std::unique_ptr<Pass> make_pass(const Input& input, const GstCaps* output,
                                                        size_t threads) const = 0;
  // Asked after each frame: a warning about the settings, or nothing.
  [[nodiscard]] virtual std::string new_warning() const { return {}; }
  // Called when the stream ends.
  virtual void reset() const {}
};

}  // namespace bayerpacked
