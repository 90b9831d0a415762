// SPDX-License-Identifier: LGPL-2.1-or-later
#include "guest/camera.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <fstream>

namespace test {
namespace {

constexpr int kFirstNode = 10;
constexpr uint32_t kFaultControl = V4L2_CID_USER_BASE + 0xf000;

void tell_driver(const char* action, Kind kind) {
  std::ofstream(text("/sys/bus/platform/drivers/packedcam/", action)) << text("packedcam.", kind);
}

}  // namespace

Camera::Camera(Kind kind, Fault fault) : kind_(kind), path_(text("/dev/video", kFirstNode + kind)) {
  unplug();
  plug();
  v4l2_control control{kFaultControl, fault};
  control_device(path_, VIDIOC_S_CTRL, &control);
}

void Camera::unplug() const { tell_driver("unbind", kind_); }

void Camera::plug() const {
  // udev may still have the old node open, and then the camera comes back under another number.
  wait_until([&] {
    tell_driver("bind", kind_);
    if (access(path_.c_str(), F_OK) == 0 &&
        g_file_test(
            text("/sys/devices/platform/packedcam.", kind_, "/video4linux/", path_.substr(5))
                .c_str(),
            G_FILE_TEST_EXISTS))
      return true;
    unplug();
    return false;
  });
}

std::string Camera::source(const std::string& properties) const {
  return text("v4l2packedsrc name=source device=", path_, " ", properties);
}

size_t Camera::stride() const {
  const bool multiplanar = kind_ == kStepwise || kind_ == kMediaController;
  v4l2_format format{};
  format.type = multiplanar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE : V4L2_BUF_TYPE_VIDEO_CAPTURE;
  control_device(path_, VIDIOC_G_FMT, &format);
  return multiplanar ? format.fmt.pix_mp.plane_fmt[0].bytesperline : format.fmt.pix.bytesperline;
}

Image Camera::frame(const std::string& format, size_t width, size_t height,
                    uint64_t sequence) const {
  Bytes bytes(stride() * height);
  for (size_t i = 0; i < bytes.size(); i++)
    bytes[i] = static_cast<uint32_t>((i + sequence * 7919) * 2654435761U) >> 24;
  CHECK(bytes.size() > Name(format).row_bytes(width) * height);
  return decode(format, width, height, bytes.size() / height, bytes);
}

void set_controls(const Pipeline& pipeline, const std::string& controls) {
  gst_util_set_object_arg(G_OBJECT(pipeline.element("source").get()), "extra-controls",
                          ("c," + controls).c_str());
}

void control_device(const std::string& path, unsigned long request, void* argument) {
  const int descriptor = open(path.c_str(), O_RDWR);
  CHECK_EQ(ioctl(descriptor, request, argument), 0);
  close(descriptor);
}

void wait_until(const std::function<bool()>& condition) {
  for (int tries = 0; !condition(); tries++) {
    CHECK(tries < 3000);
    g_usleep(20000);
  }
}

}  // namespace test
