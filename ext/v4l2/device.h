// SPDX-License-Identifier: LGPL-2.1-or-later
// An open V4L2 capture device. Its errors say what to do about them.
#pragma once

#include <linux/videodev2.h>

#include <cstdint>
#include <string>

#include "glue/report.h"

namespace bayerpacked::v4l2 {

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

class Device {
 public:
  explicit Device(std::string path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] int descriptor() const { return descriptor_.get(); }
  [[nodiscard]] bool can(uint32_t capability) const { return (capabilities_ & capability) != 0; }
  [[nodiscard]] bool is_multiplanar() const { return !can(V4L2_CAP_VIDEO_CAPTURE); }
  [[nodiscard]] v4l2_buf_type buffer_type() const {
    return is_multiplanar() ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : V4L2_BUF_TYPE_VIDEO_CAPTURE;
  }

  // An ioctl. Returns 0 or the errno.
  int call(unsigned long request, void* argument) const;
  // The same, but throws; `doing` completes "Cannot ...".
  void require(unsigned long request, void* argument, std::string_view doing) const;
  [[noreturn]] void fail(int error, std::string_view doing) const;

 private:
  std::string path_;
  Descriptor descriptor_;
  std::string name_;
  uint32_t capabilities_ = 0;
};

// A fixed-size text field of a V4L2 structure.
template <typename Field>
std::string text_in(const Field& field) {
  const std::string whole(std::begin(field), std::end(field));
  return whole.substr(0, whole.find('\0'));
}

}  // namespace bayerpacked::v4l2
