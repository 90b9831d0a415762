// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/device.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "glue/ref.h"

namespace bayerpacked::v4l2 {
namespace {

constexpr std::string_view kHowToFind =
    "List cameras with `v4l2-ctl --list-devices` and set the device property";

[[noreturn]] void throw_busy(const std::string& path) {
  throw ResourceError(GST_RESOURCE_ERROR_BUSY, path,
                      " is busy. Stop the program that uses it; `fuser ", path, "` names it");
}

int open_device(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0 && !S_ISCHR(status.st_mode))
    throw ResourceError(GST_RESOURCE_ERROR_NOT_FOUND, path, " is not a device. ", kHowToFind);
  const int descriptor = open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC);
  if (descriptor >= 0)
    return descriptor;
  const int error = errno;
  if (error == EACCES || error == EPERM) {
    throw ResourceError(
        GST_RESOURCE_ERROR_NOT_AUTHORIZED, "No permission to open ", path,
        ". Add the user to the group that owns it, usually video, and log in again");
  }
  if (error == EBUSY)
    throw_busy(path);
  throw ResourceError(GST_RESOURCE_ERROR_NOT_FOUND, "Cannot open ", path, ": ", g_strerror(error),
                      ". ", kHowToFind);
}

}  // namespace

Descriptor::~Descriptor() { close(number_); }

Device::Device(std::string path) : path_(std::move(path)), descriptor_(open_device(path_)) {
  v4l2_capability about{};
  if (call(VIDIOC_QUERYCAP, &about) == 0)
    capabilities_ =
        (about.capabilities & V4L2_CAP_DEVICE_CAPS) != 0 ? about.device_caps : about.capabilities;
  if (!can(V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_VIDEO_CAPTURE_MPLANE)) {
    throw ResourceError(GST_RESOURCE_ERROR_NOT_FOUND, path_,
                        " is not a V4L2 video capture device. ", kHowToFind);
  }
  name_ = adopt(g_utf8_make_valid(text_in(about.card).c_str(), -1)).get();
}

int Device::call(unsigned long request, void* argument) const {
  while (ioctl(descriptor(), request, argument) < 0) {
    if (errno != EINTR)
      return errno;
  }
  return 0;
}

void Device::require(unsigned long request, void* argument, std::string_view doing) const {
  if (const int error = call(request, argument))
    fail(error, doing);
}

void Device::fail(int error, std::string_view doing) const {
  if (error == EBUSY)
    throw_busy(path_);
  if (error == ENODEV || error == ENXIO) {
    throw ResourceError(GST_RESOURCE_ERROR_NOT_FOUND, path_,
                        " was unplugged. Check its cable and power, then start again");
  }
  throw ResourceError(GST_RESOURCE_ERROR_READ, "Cannot ", doing, " on ", path_, ": ",
                      g_strerror(error), ". The kernel's log (dmesg) may say why");
}

}  // namespace bayerpacked::v4l2
