// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera/curve_choice.h"

#include <gst/base/gstbasetransform.h>

#include <utility>

#include "glue/upstream_queries.h"
#include "raw/control/decompand_curve.h"
#include "raw/log.h"

namespace bayerpacked {
namespace {

// An unpacker upstream may have widened the samples.
bool is_for_this_mode(GstElement* element, const raw::StatedCurve& stated, unsigned depth) {
  if (stated.sensor_depth == 0 || stated.sensor_depth == depth ||
      stated.sensor_depth == upstream_depth(GST_BASE_TRANSFORM_SINK_PAD(element)))
    return true;
  BAYERPACKED_LOG(control, info, stated.name, " is for modes of ", stated.sensor_depth,
                  " bits, so these samples of ", depth, " are taken as linear");
  return false;
}

// Sensors use most of their codes. A curve for 12 bits would turn frames of 16 white.
void doubt_scale(GstElement* element, const raw::StatedCurve& stated, unsigned depth) {
  const double last = stated.knees.back().code;
  if (!stated.has_16_bit_codes && 4 * last <= (1U << depth)) {
    post(element, GST_MESSAGE_WARNING,
         raw::SettingError(stated.name, " ends at code ", last, ", but these samples have ", depth,
                           " bits and go up to ", (1U << depth) - 1,
                           ". Codes are at the format's own depth, and all above the last knee are "
                           "white"));
  }
}

}  // namespace

std::shared_ptr<const raw::DecompandCurve> CurveChoice::choose(
    const ElementStatus& status, const std::shared_ptr<const raw::StatedCurve>& stated,
    unsigned depth) {
  if (stated == stated_ && depth == depth_)
    return curve_;
  if (std::exchange(depth_, depth) != depth) {
    curve_.reset();
    stated_.reset();
  }
  setting_.accepts(status, [&] {
    if (!stated || !is_for_this_mode(status.element, *stated, depth)) {
      curve_.reset();
      return;
    }
    raw::DecompandCurve curve = stated->for_depth(depth);
    if (curve_ && curve == *curve_)
      return;
    curve_ = std::make_shared<raw::DecompandCurve>(std::move(curve));
    BAYERPACKED_LOG(control, info, "Decompanding by ", stated->name, ": white is ", curve_->white(),
                    ", or ", curve_->range(), " of the finest steps");
    doubt_scale(status.element, *stated, depth);
  });
  stated_ = stated;
  return curve_;
}

}  // namespace bayerpacked
