// SPDX-License-Identifier: LGPL-2.1-or-later
// Which curve a companded stream gets, worked out again only when a setting or the camera changes.
#pragma once

#include <memory>
#include <optional>

#include "glue/held_setting.h"

namespace bayerpacked {

namespace raw {
class DecompandCurve;
struct StatedCurve;
}  // namespace raw

class CurveChoice {
 public:
  // Null if `stated` is, or is for another mode of the sensor. A curve that does not fit the
  // samples' depth is an error, or while playing a warning, and then the last one stays.
  std::shared_ptr<const raw::DecompandCurve> choose(
      const ElementStatus& status, const std::shared_ptr<const raw::StatedCurve>& stated,
      unsigned depth);

 private:
  std::shared_ptr<const raw::StatedCurve> stated_;
  unsigned depth_ = 0;
  std::shared_ptr<const raw::DecompandCurve> curve_;
  HeldSetting setting_;
};

}  // namespace bayerpacked
