// SPDX-License-Identifier: LGPL-2.1-or-later
// Capture by read(), for io-mode=rw.
#include <unistd.h>

#include <cerrno>

#include "v4l2/capture.h"
#include "v4l2/memory.h"

namespace bayerpacked::v4l2 {
namespace {

class Reader final : public Capture {
 public:
  Reader(const std::string& path, size_t bytes) : device_(path), pool_(bytes) {}

  [[nodiscard]] int descriptor() const override { return device_.descriptor(); }
  [[nodiscard]] unsigned buffer_count() const override { return 2; }

  std::optional<Captured> take() override {
    Ref<GstBuffer> buffer = pool_.acquire();
    ssize_t bytes = 0;
    {
      const BufferMap map(buffer.get(), GST_MAP_WRITE);
      bytes = read(descriptor(), map.bytes().data(), map.bytes().size());
      if (bytes < 0 && (errno == EAGAIN || errno == EINTR))
        return std::nullopt;
      if (bytes < 0)
        device_.fail(errno, "read a frame");
    }
    gst_buffer_set_size(buffer.get(), bytes);
    return Captured{std::move(buffer)};
  }

 private:
  // Our own, since only closing it ends this kind of capture.
  Device device_;
  ActivePool pool_;
};

}  // namespace

std::unique_ptr<Capture> start_reading(const Device& device, const Configuration& configuration) {
  if (!device.can(V4L2_CAP_READWRITE))
    throw ResourceError(GST_RESOURCE_ERROR_SETTINGS, device.path(),
                        " does not support io-mode=rw. Use auto");
  return std::make_unique<Reader>(device.path(), configuration.buffer_bytes);
}

}  // namespace bayerpacked::v4l2
