// SPDX-License-Identifier: LGPL-2.1-or-later
// From the caps on one pad of a frame filter to those on the other.
#pragma once

#include "filter/config.h"

namespace bayerpacked {

class Negotiation {
 public:
  explicit Negotiation(const FilterConfig& config) : config_(config), settings_(config.input) {}

  // What input with these caps can become.
  [[nodiscard]] Ref<GstCaps> to_output(const GstCaps* input) const;
  // What input can become these caps. Some labels are offered only if they are in `upstream`, which
  // is null while nothing is linked.
  [[nodiscard]] Ref<GstCaps> to_input(const GstCaps* output, const GstCaps* upstream) const;
  // The best of `offered`, which is what the peer of `source` takes if there is one.
  [[nodiscard]] Ref<GstCaps> choose_output(const GstCaps* input, GstCaps* offered,
                                           GstPad* source) const;

 private:
  // Labels that one structure can stand for, as their widths map alike.
  struct Bundle {
    const CapsFormat* input;
    std::vector<const CapsFormat*> caps_formats;
  };

  [[nodiscard]] Ref<GstCaps> transform(GstPadDirection direction, const GstCaps* caps,
                                       const std::vector<CapsFormat>& foreign, bool with_bpp,
                                       bool with_lossy) const;
  [[nodiscard]] std::vector<Bundle> bundles_for(GstPadDirection direction,
                                                const GstStructure* structure,
                                                const std::vector<CapsFormat>& foreign,
                                                bool with_lossy) const;
  [[nodiscard]] Ref<GstStructure> structure_for(GstPadDirection direction, const GstStructure* from,
                                                const Bundle& bundle) const;

  const FilterConfig& config_;
  InputSettings settings_;
};

// The caps in force on `source`, if a tee shares them out and every branch accepts them, or null.
// A branch that joins or leaves makes us negotiate again, and a muxer on another may stop at any
// change.
Ref<GstCaps> caps_to_keep(GstPad* source);

}  // namespace bayerpacked
