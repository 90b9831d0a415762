// SPDX-License-Identifier: LGPL-2.1-or-later
// What a device can deliver, as caps.
#pragma once

#include "glue/caps.h"
#include "v4l2/mode.h"

namespace bayerpacked::v4l2 {

class Offer {
 public:
  // Throws when the device has no raw format.
  explicit Offer(const Device& device);

  // Packed formats first. Each structure has a single format.
  [[nodiscard]] GstCaps* caps() const { return caps_.get(); }
  [[nodiscard]] bool has_packed_format() const {
    return !formats_.front().format.layout->is_plain();
  }
  [[nodiscard]] uint32_t fourcc_of(raw::Format format) const;

 private:
  struct Entry {
    raw::Format format;
    uint32_t fourcc;
  };

  std::vector<Entry> formats_;
  Ref<GstCaps> caps_;
};

// Whether some device might offer the label.
bool is_capturable(const Label& label);

}  // namespace bayerpacked::v4l2
