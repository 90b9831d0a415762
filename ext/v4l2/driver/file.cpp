// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/driver/file.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

namespace bayerpacked::v4l2 {
namespace {

[[noreturn]] void throw_busy(const raw::MessageStart& start, const std::string& path) {
  throw ResourceError(GST_RESOURCE_ERROR_BUSY, start, path,
                      " is busy. Stop the program that uses it; `fuser ", path, "` names it");
}

int open_device(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0 && !S_ISCHR(status.st_mode))
    throw ResourceError(GST_RESOURCE_ERROR_NOT_FOUND, path, " is not a device. ",
                        kHowToFindCameras);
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
    throw_busy("", path);
  const bool is_absent = error == ENOENT || error == ENOTDIR || error == ENODEV || error == ENXIO;
  throw ResourceError(is_absent ? GST_RESOURCE_ERROR_NOT_FOUND : GST_RESOURCE_ERROR_OPEN_READ_WRITE,
                      "Cannot open ", path, ": ", g_strerror(error), ". ", kHowToFindCameras);
}

}  // namespace

DeviceFile::DeviceFile(std::string path)
    : path_(std::move(path)), descriptor_(open_device(path_)) {}

DeviceFile::~DeviceFile() { close(descriptor_); }

int DeviceFile::call(unsigned long request, void* argument) const {
  while (ioctl(descriptor(), request, argument) < 0) {
    if (errno != EINTR)
      return errno;
  }
  return 0;
}

void DeviceFile::require(unsigned long request, void* argument, const raw::MessageStart& doing,
                         GstResourceError code) const {
  if (const int error = call(request, argument))
    fail(error, doing, code);
}

void DeviceFile::fail(int error, const raw::MessageStart& doing, GstResourceError code) const {
  const raw::MessageStart at_caller("", doing.where);
  if (error == EBUSY)
    throw_busy(at_caller, path_);
  if (error == ENODEV || error == ENXIO) {
    throw ResourceError(GST_RESOURCE_ERROR_NOT_FOUND, at_caller, path_,
                        " was unplugged. Check its cable and power, then start again");
  }
  throw ResourceError(error == ENOMEM ? GST_RESOURCE_ERROR_NO_SPACE_LEFT : code, at_caller,
                      "Cannot ", doing.words, " on ", path_, ": ", g_strerror(error),
                      ". The kernel's log (dmesg) may say why");
}

}  // namespace bayerpacked::v4l2
