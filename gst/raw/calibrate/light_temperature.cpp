// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/calibrate/light_temperature.h"

#include <algorithm>
#include <cmath>

namespace bayerpacked::raw {
namespace {

// Two charts in one light agree within this.
constexpr double kSameLight = 0.02;
constexpr double kWarmestKelvin = 1500;
constexpr double kCoolestKelvin = 15000;
constexpr double kKelvinStep = 10;

// It is about linear in reciprocal temperature.
double warmth(Chroma light) { return light.red - light.blue; }

double reciprocal_between(const Light& from, const Light& to, Chroma light) {
  return std::lerp(1 / from.kelvin, 1 / to.kelvin,
                   warmth(light - from.chroma) / warmth(to.chroma - from.chroma));
}

// Sensors differ much in where their curves lie, and little in their slopes.
double reciprocal_temperature(Chroma light, const Light* warmer, const Light* cooler) {
  if (warmer != nullptr && cooler != nullptr)
    return reciprocal_between(*warmer, *cooler, light);
  const auto typical = [](Chroma chroma) {
    const std::vector<Light>& lights = typical_light_curve().lights;
    return reciprocal_between(lights.front(), lights.back(), chroma);
  };
  const Light* anchor = warmer != nullptr ? warmer : cooler;
  return typical(light) + (anchor != nullptr ? 1 / anchor->kelvin - typical(anchor->chroma) : 0);
}

}  // namespace

double estimate_kelvin(Chroma light, const LightCurve& known) {
  const Light* warmer = nullptr;
  const Light* cooler = nullptr;
  for (const Light& other : known.lights) {
    if ((other.chroma - light).length() < kSameLight)
      return other.kelvin;
    if (warmth(other.chroma) > warmth(light))
      warmer = &other;
    else if (cooler == nullptr)
      cooler = &other;
  }
  const double reciprocal = std::clamp(reciprocal_temperature(light, warmer, cooler),
                                       1 / kCoolestKelvin, 1 / kWarmestKelvin);
  double kelvin = kKelvinStep * std::round(1 / reciprocal / kKelvinStep);
  if (warmer != nullptr)
    kelvin = std::max(kelvin, warmer->kelvin + 1);
  if (cooler != nullptr)
    kelvin = std::min(kelvin, cooler->kelvin - 1);
  while (std::any_of(known.lights.begin(), known.lights.end(),
                     [&](const Light& other) { return other.kelvin == kelvin; }))
    kelvin++;
  return kelvin;
}

const Light* out_of_order(const Light& light, const LightCurve& known) {
  const auto found =
      std::find_if(known.lights.begin(), known.lights.end(), [&](const Light& other) {
        const double warmer_by = warmth(other.chroma - light.chroma);
        return other.kelvin != light.kelvin &&
               (other.kelvin < light.kelvin ? warmer_by : -warmer_by) <= 0;
      });
  return found != known.lights.end() ? &*found : nullptr;
}

}  // namespace bayerpacked::raw
