// SPDX-License-Identifier: LGPL-2.1-or-later
// The media graph behind a video node: what its sensor can send there, and what is in the way.
#pragma once

#include "v4l2/driver/sensor.h"
#include "v4l2/media/route.h"

namespace bayerpacked::v4l2 {

constexpr std::string_view kPi5Driver = "rp1-cfe";

// A sensor's bus code and sizes, and the code in which they reach the video node.
struct SensorMode {
  uint32_t sensor_code;
  uint32_t last_code;
  FrameSizes sizes;
  // The graph is set to this mode now, maybe through a crop or a scaler.
  bool is_present = false;
  // The size on the pads, where the node crops it to the smaller one in `sizes`.
  std::optional<Size> bus_size{};
};

class Board {
 public:
  Board(std::shared_ptr<const DeviceFile> media, const Graph& graph, Route route);

  [[nodiscard]] const std::shared_ptr<const DeviceFile>& media() const { return media_; }
  // These two are read afresh. The graph lacks the links by which other cameras pass a crossbar.
  [[nodiscard]] Graph graph() const;
  [[nodiscard]] Route route(const Graph& graph) const;
  [[nodiscard]] const Pads& pads() const { return pads_; }

  [[nodiscard]] const std::string& sensor_name() const { return sensor_name_; }
  [[nodiscard]] Sensor sensor() const;
  [[nodiscard]] PadFormat sensor_format() const;
  [[nodiscard]] std::optional<v4l2_rect> sensor_selection(uint32_t target) const {
    return pads_.selection(route_.front().source, target);
  }
  // The format on the last pad before the video node.
  [[nodiscard]] PadFormat last_format() const;
  // The sensor's crop bounds, where the driver delivers only those (Rockchip). Otherwise empty.
  [[nodiscard]] std::optional<Size> picture_size() const;
  // Null if there is none, or it cannot be opened.
  [[nodiscard]] std::shared_ptr<const DeviceFile> open_lens() const;

  // Raw ones only, the present one first.
  [[nodiscard]] std::vector<SensorMode> sensor_modes() const;
  // Whether each pad on the route has the format of the one before it.
  [[nodiscard]] bool formats_agree() const;
  // A node that has buffers and depends on any part of the route.
  [[nodiscard]] std::optional<std::string> node_in_use() const;

 private:
  std::shared_ptr<const DeviceFile> media_;
  Route route_;
  std::vector<Link> foreign_links_;
  Pads pads_;
  std::string sensor_name_;
};

struct BoardSearch {
  // Null where the node has no graph with a sensor for it, or that may not be opened.
  std::shared_ptr<const Board> board{};
  // The node is one of a graph's that takes a sensor's frames, but no sensor can reach it.
  bool is_cut_off = false;
};

BoardSearch find_board(const Device& device);

// Whether the formats at a link's two ends differ.
bool is_mismatched(const Pads& pads, const Link& link);
// Null if it may not be opened.
std::shared_ptr<const DeviceFile> try_to_open(const Entity& entity);

}  // namespace bayerpacked::v4l2
