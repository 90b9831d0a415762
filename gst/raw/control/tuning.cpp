// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/control/tuning.h"

#include <algorithm>

namespace bayerpacked::raw {
namespace {

// The curve whose direction this one takes beyond its ends. A single light has none of its own.
const LightCurve& guide_for(const LightCurve& curve) {
  return curve.lights.front().kelvin == curve.lights.back().kelvin ? typical_light_curve() : curve;
}

}  // namespace

Light LightCurve::nearest(Chroma chroma) const {
  Light nearest = lights.front();
  for (size_t i = 1; i < lights.size(); i++) {
    const Light& from = lights[i - 1];
    const Chroma step = lights[i].chroma - from.chroma;
    const double along = (chroma - from.chroma).dot(step);
    const double share = along > 0 ? std::min(along / step.dot(step), 1.0) : 0;
    const Light light{std::lerp(from.kelvin, lights[i].kelvin, share), from.chroma + step * share};
    if ((light.chroma - chroma).length() < (nearest.chroma - chroma).length())
      nearest = light;
  }
  return nearest;
}

// The last segment is short and noisy, so the direction is that of the whole curve.
Chroma LightCurve::continued(Chroma chroma, double reach) const {
  Chroma best = nearest(chroma).chroma;
  const std::vector<Light>& guide = guide_for(*this).lights;
  const Chroma whole = guide.back().chroma - guide.front().chroma;
  if (whole.length() == 0)
    return best;
  const Chroma onward = whole * (1 / whole.length());
  for (const auto& [end, way] :
       {std::pair(lights.back().chroma, onward), {lights.front().chroma, onward * -1}}) {
    const Chroma beyond = end + way * std::clamp((chroma - end).dot(way), 0.0, reach);
    if ((beyond - chroma).length() < (best - chroma).length())
      best = beyond;
  }
  return best;
}

Chroma LightCurve::at(double kelvin) const {
  const auto above = std::find_if(lights.begin(), lights.end(),
                                  [&](const Light& light) { return light.kelvin > kelvin; });
  const bool is_outside = above == lights.begin() || above == lights.end();
  const Light& from = is_outside ? lights.front() : *(above - 1);
  const Light& to = is_outside ? lights.back() : *above;
  if (const LightCurve& guide = guide_for(*this); &guide != this)
    return from.chroma + guide.at(kelvin) - guide.at(from.kelvin);
  const double share = (1 / kelvin - 1 / from.kelvin) / (1 / to.kelvin - 1 / from.kelvin);
  return from.chroma + (to.chroma - from.chroma) * share;
}

const LightCurve& typical_light_curve() {
  static const LightCurve curve{
      {{2850, {std::log(0.69), std::log(0.38)}}, {7600, {std::log(0.37), std::log(0.76)}}}};
  return curve;
}

}  // namespace bayerpacked::raw
