// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/memory_tiff.h"

#include <algorithm>
#include <cstring>

#include "glue/ref.h"

namespace bayerpacked::dng {
namespace {

MemoryTiff& self(thandle_t handle) { return *static_cast<MemoryTiff*>(handle); }

}  // namespace

MemoryTiff::MemoryTiff(std::span<uint8_t> room) : room_(room) {
  // Handlers for this file alone: the global ones belong to the application.
  const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(
      TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
  const auto remember = [](TIFF* /*tiff*/, void* handle, const char* /*module*/, const char* format,
                           va_list values) noexcept {
    self(handle).complaint_ = adopt(g_strdup_vprintf(format, values)).get();
    return 1;
  };
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), remember, this);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), remember, this);
  tiff_.reset(TIFFClientOpenExt(
      "DNG", "wlm", this,
      [](thandle_t /*handle*/, void* /*bytes*/, tmsize_t /*count*/) -> tmsize_t { return 0; },
      [](thandle_t handle, void* bytes, tmsize_t count) {
        return self(handle).write(bytes, count);
      },
      [](thandle_t handle, toff_t offset, int whence) { return self(handle).seek(offset, whence); },
      [](thandle_t /*handle*/) { return 0; },
      [](thandle_t handle) -> toff_t { return self(handle).size_; }, nullptr, nullptr,
      options.get()));
  check(tiff_ != nullptr);
}

void MemoryTiff::check(bool succeeded) const {
  if (!succeeded)
    throw raw::Error("libtiff cannot write the DNG: ", complaint_);
}

tmsize_t MemoryTiff::write(const void* bytes, tmsize_t count) {
  if (position_ > room_.size() || static_cast<size_t>(count) > room_.size() - position_)
    return -1;
  // libtiff aligns by seeking past the end, which leaves zeros in a real file.
  if (position_ > size_)
    std::memset(&room_[size_], 0, position_ - size_);
  std::memcpy(room_.data() + position_, bytes, count);
  position_ += count;
  size_ = std::max(size_, position_);
  return count;
}

toff_t MemoryTiff::seek(toff_t offset, int whence) {
  if (whence == SEEK_SET)
    position_ = offset;
  else
    position_ = (whence == SEEK_END ? size_ : position_) + offset;
  return position_;
}

void MemoryTiff::append(std::span<uint8_t> bytes) {
  check(TIFFWriteRawStrip(tiff_.get(), 0, bytes.data(), static_cast<tmsize_t>(bytes.size())) >= 0);
}

size_t MemoryTiff::finish() {
  check(TIFFWriteDirectory(tiff_.get()) == 1);
  return size_;
}

}  // namespace bayerpacked::dng
