// SPDX-License-Identifier: LGPL-2.1-or-later
// The curve that takes a companded sensor's codes back to linear light.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "raw/control/frame_metadata.h"
#include "raw/control/frame_params.h"

namespace bayerpacked::raw {

struct Knee {
  double code;
  double light;

  bool operator==(const Knee&) const = default;
};

// Straight between its knees, and level beyond them.
class DecompandCurve {
 public:
  // Both coordinates are on the 16-bit scale. Codes rise, and light ends higher than it starts and
  // never falls. `depth` is that of the samples.
  DecompandCurve(std::vector<Knee> knees, unsigned depth);

  [[nodiscard]] std::span<const Knee> knees() const { return knees_; }
  [[nodiscard]] unsigned depth() const { return depth_; }
  [[nodiscard]] double light_of(double sample) const;
  // The light of the highest code.
  [[nodiscard]] double white() const;
  // From one of the darkest codes to the next.
  [[nodiscard]] double finest_step() const;
  // White in such steps, which is the sensor's dynamic range.
  [[nodiscard]] double range() const { return white() / finest_step(); }
  // Whether light starts at a code above 0, which leaves no black level to find.
  [[nodiscard]] bool has_pedestal() const;

  // (light - base) * zoom, as a 16-bit sample.
  [[nodiscard]] uint16_t sample_for(unsigned sample, double zoom, double base = 0) const;
  // The same for each code, of which `table` has room for all.
  void fill(std::span<uint16_t> table, double zoom, double base = 0) const;

  bool operator==(const DecompandCurve&) const = default;

 private:
  std::vector<Knee> knees_;
  unsigned depth_;
};

// A curve as a property or a tuning file gives it, before the samples' depth is known.
struct StatedCurve {
  // Throws SettingError for a code that samples of this depth cannot have.
  [[nodiscard]] DecompandCurve for_depth(unsigned depth) const;

  std::string name;
  std::vector<Knee> knees;  // light is on the 16-bit scale
  bool has_16_bit_codes = false;
  unsigned sensor_depth = 0;  // of the only modes that it is for, or 0
};

// Both take pairs of a code and its light, and throw a SettingError that names a wrong one.
// Here codes are at the samples' own depth, and the last knee is white.
StatedCurve curve_of_knees(const std::string& name, std::span<const double> numbers);
// Here all are on the 16-bit scale, and the curve goes straight on at both ends, as in libcamera.
StatedCurve curve_of_tuning(const std::string& name, std::span<const double> numbers);

// A source states its levels in codes. These are their light, or the same if `curve` is null.
FrameMetadata in_light(FrameMetadata metadata, const DecompandCurve* curve);

// `stated`, but no more than the curve gives. `curve` may be null.
std::optional<unsigned> white_within(const DecompandCurve* curve, std::optional<unsigned> stated);

// The same frame's parameters for samples of (light - base) * zoom. White may lie beyond 16 bits.
FrameParams magnified(FrameParams params, double zoom, double base = 0);

// Magnifies so that 16 bits span no more light than the gain lets the picture show.
FrameParams magnified_to_fit(const FrameParams& params);

}  // namespace bayerpacked::raw
