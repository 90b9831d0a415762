// SPDX-License-Identifier: LGPL-2.1-or-later
// The controls of a camera, which may be spread over its node, its sensor and its lens.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "v4l2/driver/device.h"

namespace bayerpacked::v4l2 {

struct Number {
  int64_t value;
  int64_t min;
  int64_t max;
  int64_t step;
  int64_t standard;
};

// Empty if the file has no such control.
std::optional<Number> read_control(const DeviceFile& file, uint32_t id);
// Returns 0 or the errno.
int write_control(const DeviceFile& file, uint32_t id, int64_t value);

struct Complaints {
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

  // Flips and blanking shape the stream, and limit the rest.
  enum class Group : uint8_t { shaping, rest };

  void set(const GstStructure* wishes, Group group, Complaints& complaints) const;
  // Sets those that no longer have their value, and so presses no button.
  void hold(const GstStructure* wishes, Group group, Complaints& complaints) const;
  // A wish that was among those `before` does not count.
  [[nodiscard]] bool would_reshape(const GstStructure* wishes,
                                   const GstStructure* before = nullptr) const;
  // What puts those shaping controls back as they are now.
  [[nodiscard]] std::function<void()> shape_restorer(const GstStructure* wishes) const;

 private:
  std::vector<std::shared_ptr<const DeviceFile>> files_;
};

}  // namespace bayerpacked::v4l2
