// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses one of a device's modes, sets it, and checks what the driver really did.
#pragma once

#include "v4l2/offer.h"

namespace bayerpacked::v4l2 {

struct Configuration {
  Ref<GstCaps> caps;
  raw::Frame frame;
  size_t stride;
  size_t buffer_bytes;
  Rate rate;  // as the driver states it, whatever the caps say
  std::vector<std::string> warnings;
};

class Camera {
 public:
  explicit Camera(std::shared_ptr<Device> device) : device_(std::move(device)), offer_(*device_) {}

  [[nodiscard]] const std::shared_ptr<Device>& device() const { return device_; }
  [[nodiscard]] const Offer& offer() const { return offer_; }

  // Stays as near to the device's present mode as `acceptable` allows. Throws if nothing fits.
  [[nodiscard]] Configuration configure(GstCaps* acceptable) const;

 private:
  [[nodiscard]] Ref<GstStructure> choose(GstCaps* possible) const;

  std::shared_ptr<Device> device_;
  Offer offer_;
};

}  // namespace bayerpacked::v4l2
