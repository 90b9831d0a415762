// SPDX-License-Identifier: LGPL-2.1-or-later
// The media graph behind a video node: what its sensor can send there, and what is in the way.
#pragma once

#include "v4l2/driver/sensor.h"
#include "v4l2/media/route.h"

namespace bayerpacked::v4l2 {

// Frames that can reach the node.
struct Feed {
  uint32_t sensor_code;
  uint32_t last_code;
  Sizes sizes;
  // The graph is set to them now, maybe through a crop or a scaler.
  bool is_present = false;
  // What the pads carry, where the node keeps only a part of it.
  std::optional<Size> whole{};
};

class Board {
 public:
  Board(std::shared_ptr<const DeviceFile> media, const Graph& graph, Route route);

  [[nodiscard]] const std::shared_ptr<const DeviceFile>& media() const { return media_; }
  // These two are read afresh.
  [[nodiscard]] Graph graph() const { return Graph(*media_); }
  [[nodiscard]] Route route(const Graph& graph) const;
  [[nodiscard]] const Pads& pads() const { return pads_; }

  [[nodiscard]] const std::string& sensor_name() const { return sensor_name_; }
  [[nodiscard]] Sensor sensor() const;
  [[nodiscard]] PadFormat sensor_format() const;
  // What the node is sent.
  [[nodiscard]] PadFormat last_format() const;
  // Of the sensor's present mode, where the driver keeps only that part of each frame.
  [[nodiscard]] std::optional<Size> picture_size() const;
  // Null if there is none, or it cannot be opened.
  [[nodiscard]] std::shared_ptr<const DeviceFile> open_lens() const;

  // Raw ones only, the present one first.
  [[nodiscard]] std::vector<Feed> feeds() const;
  // Whether each pad on the route has the format of the one before it.
  [[nodiscard]] bool formats_agree() const;
  // A node that has buffers and depends on any part of the route.
  [[nodiscard]] std::optional<std::string> node_in_use() const;

 private:
  std::shared_ptr<const DeviceFile> media_;
  Route route_;
  Pads pads_;
  std::string sensor_name_;
};

struct Search {
  // Null where the node has no graph with a sensor for it, or that may not be opened.
  std::shared_ptr<const Board> board{};
  // The node is one of a graph's that takes a sensor's frames, but no sensor can reach it.
  bool is_cut_off = false;
};

Search find_board(const Device& device);

// Whether the formats at a link's two ends differ.
bool is_mismatched(const Pads& pads, const Link& link);
// Null if it may not be opened.
std::shared_ptr<const DeviceFile> try_to_open(const Entity& entity);

}  // namespace bayerpacked::v4l2
