// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <mutex>

namespace bayerpacked {

// A value that several threads use, one at a time.
template <typename Value>
class Locked {
 public:
  template <typename Body>
  auto with(const Body& body) {
    const std::lock_guard lock(mutex_);
    return body(value_);
  }
  [[nodiscard]] Value copy() const {
    const std::lock_guard lock(mutex_);
    return value_;
  }

 private:
  mutable std::mutex mutex_;
  Value value_{};
};

}  // namespace bayerpacked
