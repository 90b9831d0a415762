// SPDX-License-Identifier: LGPL-2.1-or-later
// The formats on a graph's pads, reached through the entities' sub-device files.
#pragma once

#include <linux/v4l2-subdev.h>

#include <functional>

#include "v4l2/driver/mode.h"
#include "v4l2/media/graph.h"

namespace bayerpacked::v4l2 {

struct PadFormat : v4l2_mbus_framefmt {
  bool operator==(const PadFormat& other) const {
    return code == other.code && width == other.width && height == other.height;
  }
  // As the kernel checks a link into a sink pad that has this format.
  [[nodiscard]] bool takes(const PadFormat& sent) const {
    return *this == sent && (field == V4L2_FIELD_NONE || field == sent.field);
  }
  // Such as SRGGB10_1X10/1920x1080.
  [[nodiscard]] std::string description() const;
};

PadFormat pad_format(uint32_t code, uint32_t width, uint32_t height);

// Copies share their files.
class Pads {
 public:
  // Trial formats belong to these files alone, and never reach the hardware.
  enum Which : uint32_t { trial = V4L2_SUBDEV_FORMAT_TRY, active = V4L2_SUBDEV_FORMAT_ACTIVE };

  // Opens those of `entities` that are sub-devices, and throws if one cannot be opened.
  Pads(const Graph& graph, const std::set<uint32_t>& entities, Which which);

  [[nodiscard]] const std::shared_ptr<const DeviceFile>& file(uint32_t entity) const {
    return files_.at(entity);
  }
  // The kernel shows some sub-devices read-only, where the video node commands them.
  [[nodiscard]] bool are_writable() const;

  // Empty for a pad that has no format.
  [[nodiscard]] std::optional<PadFormat> format(Pad pad) const;
  // Leaves a pad alone that has the format. Returns what it has then.
  std::optional<PadFormat> set_format(Pad pad, const PadFormat& wanted) const;
  // Sets the format even if the pad has it, since setting a sink resets its entity's source pads.
  void force_format(Pad pad, const PadFormat& wanted) const;
  // Empty if the pad does not have this V4L2_SEL_TGT.
  [[nodiscard]] std::optional<v4l2_rect> selection(Pad pad, uint32_t target) const;
  // The rectangle within which the pad can crop: on a sensor, the active picture.
  [[nodiscard]] std::optional<v4l2_rect> crop_bounds(Pad pad) const {
    return selection(pad, V4L2_SEL_TGT_CROP_BOUNDS);
  }
  // Lets all of `whole` through a pad that crops.
  void uncrop(Pad pad, const PadFormat& whole) const;

  [[nodiscard]] std::vector<uint32_t> codes(Pad pad) const;
  [[nodiscard]] std::vector<FrameSizes> sizes(Pad pad, uint32_t code) const;

  // Returns a function that restores the pads' present formats and crops, in the order given.
  [[nodiscard]] std::function<void()> restorer(const std::vector<Pad>& pads) const;

 private:
  [[nodiscard]] int call(Pad pad, unsigned long request, void* argument) const;
  [[nodiscard]] std::optional<v4l2_rect> crop(Pad pad) const {
    return selection(pad, V4L2_SEL_TGT_CROP);
  }
  void set_crop(Pad pad, const v4l2_rect& wanted) const;

  std::map<uint32_t, std::shared_ptr<const DeviceFile>> files_;
  std::map<Pad, std::string> names_;  // for the log
  Which which_;
};

}  // namespace bayerpacked::v4l2
