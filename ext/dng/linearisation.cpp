// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/linearisation.h"

#include <cmath>

#include "glue/report.h"
#include "raw/control/decompand_curve.h"

namespace bayerpacked::dng {
namespace {

// A curve that ends at 65536 and not 65535 still fits.
constexpr double kLeastStep = 0.99;

// A stated white level gives up the highlights, and so makes room for the shadows.
double zoom_for(const raw::DecompandCurve& curve, std::optional<unsigned> white) {
  const double room = double{UINT16_MAX} / white.value_or(UINT16_MAX);
  return curve.finest_step() < kLeastStep ? std::min(room, 1 / curve.finest_step()) : 1;
}

void warn_of_lost_codes(GstElement* element, const raw::DecompandCurve& curve, double zoom) {
  const double step = curve.finest_step() * zoom;
  if (step >= kLeastStep)
    return;
  post(element, GST_MESSAGE_WARNING,
       raw::SettingError(
           "The decompand curve spans ", std::ceil(std::log2(curve.range()) - 0.01),
           " bits, but a DNG's linearisation table holds 16 bits, so readers will see every ",
           std::round(10 / step) / 10,
           " of the darkest codes as one. The samples are stored whole. To keep the shadows and "
           "clip the highlights instead, set white-level=",
           std::max(std::floor(UINT16_MAX * curve.finest_step() * 1.002), 1.0)));
}

}  // namespace

void Linearisation::describe(GstElement* element, const raw::ColourSettings& settings,
                             unsigned dropped_bits, Metadata& metadata) {
  if (!settings.decompand)
    return;
  const double zoom = zoom_for(*settings.decompand, settings.white_level);
  const bool is_new = settings.decompand != curve_ || zoom != zoom_;
  if (is_new || dropped_bits != dropped_bits_) {
    curve_ = settings.decompand;
    zoom_ = zoom;
    dropped_bits_ = dropped_bits;
    table_.resize(size_t{1} << curve_->depth());
    curve_->fill(table_, zoom);
    const size_t codes = table_.size() >> dropped_bits;
    for (size_t code = 0; code < codes; code++)
      table_[code] = table_[code << dropped_bits];
    table_.resize(codes);
    // libtiff counts entries in 16 bits. Readers give the last one to all codes beyond it.
    if (table_.size() > UINT16_MAX)
      table_.erase(table_.end() - 2);
  }
  if (is_new)
    warn_of_lost_codes(element, *curve_, zoom);
  metadata.linearisation = table_;
  metadata.level_scale = zoom;
}

}  // namespace bayerpacked::dng
