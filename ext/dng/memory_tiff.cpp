// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/memory_tiff.h"

#include <algorithm>
#include <cstring>

#include "glue/ref.h"

namespace bayerpacked::dng {
namespace {

MemoryTiff& self(thandle_t handle) { return *static_cast<MemoryTiff*>(handle); }

constexpr size_t kFirstDirectoryField = 4;
constexpr size_t kEntryBytes = 12;
constexpr size_t kValueFieldInEntry = 8;

// TIFF aligns to two bytes, and GStreamer's macros for this take four for granted.
uint32_t number_at(const uint8_t* bytes, size_t count) {
  uint32_t number = 0;
  while (count-- > 0)
    number = number << 8 | bytes[count];
  return number;
}

void put_number(uint8_t* bytes, uint32_t number) {
  for (size_t i = 0; i < sizeof(number); i++)
    bytes[i] = static_cast<uint8_t>(number >> 8 * i);
}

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

void MemoryTiff::set_fraction(uint32_t tag, Fraction value) {
  set(tag, 1.0);
  fractions_.emplace_back(tag, value);
}

// libtiff takes a rational as a float, which cannot hold 30000/1001, so it only makes the room.
void MemoryTiff::correct_fractions(size_t directory) {
  const size_t entries = number_at(&room_[directory], 2);
  for (size_t i = 0; i < entries; i++) {
    const uint8_t* entry = &room_[directory + sizeof(uint16_t) + i * kEntryBytes];
    for (const auto& [tag, value] : fractions_) {
      if (number_at(entry, 2) != tag)
        continue;
      uint8_t* terms = &room_[number_at(entry + kValueFieldInEntry, 4)];
      put_number(terms, value.numerator);
      put_number(terms + sizeof(uint32_t), value.denominator);
    }
  }
  fractions_.clear();
}

void MemoryTiff::declare(uint32_t tag, const char* name, TIFFDataType type, short count) {
  const TIFFFieldInfo info{tag, count, count, type, FIELD_CUSTOM, 1, 0, const_cast<char*>(name)};
  check(TIFFMergeFieldInfo(tiff_.get(), &info, 1) == 0);
  // A libtiff that has learnt the tag keeps its own idea of the arguments, and would misread ours.
  const TIFFField* field = TIFFFindField(tiff_.get(), tag, type);
  if (field == nullptr || TIFFFieldWriteCount(field) != count)
    throw raw::Error("This libtiff has another definition of the tag ", name, " (", tag, ")");
}

void MemoryTiff::begin_exif() {
  TIFFFreeDirectory(tiff_.get());
  check(TIFFCreateEXIFDirectory(tiff_.get()) == 0);
}

void MemoryTiff::end_exif() {
  uint64_t directory = 0;
  check(TIFFWriteCustomDirectory(tiff_.get(), &directory) == 1);
  correct_fractions(directory);
  TIFFFreeDirectory(tiff_.get());
  check(TIFFCreateDirectory(tiff_.get()) == 0);
  set(TIFFTAG_EXIFIFD, directory);
}

void MemoryTiff::append(std::span<uint8_t> bytes) {
  check(TIFFWriteRawStrip(tiff_.get(), 0, bytes.data(), static_cast<tmsize_t>(bytes.size())) >= 0);
}

void MemoryTiff::add_tile(size_t number, std::span<uint8_t> bytes) {
  check(TIFFWriteRawTile(tiff_.get(), static_cast<uint32_t>(number), bytes.data(),
                         static_cast<tmsize_t>(bytes.size())) >= 0);
}

size_t MemoryTiff::finish() {
  check(TIFFWriteDirectory(tiff_.get()) == 1);
  correct_fractions(number_at(&room_[kFirstDirectoryField], 4));
  return size_;
}

}  // namespace bayerpacked::dng
