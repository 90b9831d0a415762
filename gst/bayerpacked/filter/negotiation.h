// SPDX-License-Identifier: LGPL-2.1-or-later
// From the caps on one pad of a frame filter to those on the other.
#pragma once

#include "bayerpacked/filter/operation.h"

namespace bayerpacked {

class Negotiation {
 public:
  explicit Negotiation(const Operation& operation)
      : operation_(operation), settings_(operation.input()) {}

  // `direction` is that of the pad that has `caps`. Qualcomm's bpp field is offered upstream only
  // `with_bpp`: caps without the field would match it, and be taken for packed.
  [[nodiscard]] Ref<GstCaps> transform(GstPadDirection direction, const GstCaps* caps,
                                       bool with_bpp) const;
  // The least lossy of `offered`, whatever order downstream lists them in. Null offers anything.
  [[nodiscard]] Ref<GstCaps> choose_output(const GstCaps* input, GstCaps* offered) const;

 private:
  // Labels that one structure can stand for, as their widths map alike.
  struct Bundle {
    const Label* input;
    std::vector<const Label*> labels;
  };

  [[nodiscard]] std::vector<Bundle> bundles_for(GstPadDirection direction,
                                                const GstStructure* structure) const;
  [[nodiscard]] Ref<GstStructure> structure_for(GstPadDirection direction, const GstStructure* from,
                                                const Bundle& bundle) const;

  const Operation& operation_;
  InputSettings settings_;
};

}  // namespace bayerpacked
