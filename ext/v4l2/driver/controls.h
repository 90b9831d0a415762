// SPDX-License-Identifier: LGPL-2.1-or-later
// The controls of a camera, which may be spread over its node, its sensor and its lens.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "v4l2/driver/device.h"

namespace bayerpacked::v4l2 {

struct ControlValue {
  int64_t value;
  int64_t min;
  int64_t max;
  int64_t step;
  int64_t default_value;
};

// "White Balance, Auto" becomes white_balance_auto.
std::string field_name(std::string_view name);

// Empty if the file has no such control.
std::optional<ControlValue> read_control(const DeviceFile& file, uint32_t id);
// The same without the range, for which a Jetson's tables of modes must be read.
std::optional<int64_t> value_of(const DeviceFile& file, uint32_t id);
// Returns 0 or the errno.
int write_control(const DeviceFile& file, uint32_t id, int64_t value);

// What a structure of requests asks of a control, by its name in `v4l2-ctl --list-ctrls`.
const GValue* request_for(const GstStructure* requests, std::string_view name);  // or null
std::optional<int64_t> requested_value(const GstStructure* requests, std::string_view name);

struct ControlWarnings {
  std::vector<std::string> failures;
  // Values that the driver brought into a control's range.
  std::vector<std::string> adjustments;
};

// Each field of a structure is a control, named as v4l2src and `v4l2-ctl --list-ctrls` name it.
class Controls {
 public:
  // A name is looked up in this order.
  explicit Controls(std::vector<std::shared_ptr<const DeviceFile>> files)
      : files_(std::move(files)) {}

  // Geometry is flips and blanking, or a Jetson's mode, rate and stride. They change the caps and
  // the ranges of the other controls, so they are set first.
  enum class Group : uint8_t { geometry, other };

  void set(const GstStructure* requests, Group group, ControlWarnings& warnings) const;
  // Sets only controls whose value differs from the request. Buttons have none, so do not fire
  // again.
  void hold(const GstStructure* requests, Group group, ControlWarnings& warnings) const;
  // Whether a flip or blanking differs from its request. Requests that are in `before` are ignored.
  [[nodiscard]] bool would_change_geometry(const GstStructure* requests,
                                           const GstStructure* before = nullptr) const;
  // Returns a function that restores the requested flips and blanking to their present values.
  [[nodiscard]] std::function<void()> geometry_restorer(const GstStructure* requests) const;

 private:
  std::vector<std::shared_ptr<const DeviceFile>> files_;
};

}  // namespace bayerpacked::v4l2
