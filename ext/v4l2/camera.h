// SPDX-License-Identifier: LGPL-2.1-or-later
// A video node with all that stands behind it, and what it had to offer when last asked.
#pragma once

#include "v4l2/offer.h"

namespace bayerpacked::v4l2 {

enum MediaSetup : gint { kSetUpIfNeeded, kNeverSetUp };

struct Hardware {
  explicit Hardware(const std::string& path);

  // Of the frames that the sensor sends when the node is set to `mode`.
  [[nodiscard]] Size sensor_size(const Mode& mode) const;
  // Whether any program has buffers on the node, or on one that shares its path.
  [[nodiscard]] bool is_in_use() const;

  std::shared_ptr<Device> device;
  std::shared_ptr<const Board> board;  // may be null
  Sensor sensor;                       // without a board, the node's own controls
  Controls controls;
};

struct Camera {
  Camera(std::shared_ptr<const Hardware> opened, const std::optional<raw::Format>& override)
      : hardware(std::move(opened)),
        input_format(override),
        offer(*hardware->device, hardware->board.get(), input_format) {}

  std::shared_ptr<const Hardware> hardware;
  std::optional<raw::Format> input_format;
  Offer offer;
};

}  // namespace bayerpacked::v4l2
