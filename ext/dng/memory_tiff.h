// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <tiffio.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "dng/metadata.h"

namespace bayerpacked::dng {

// A little-endian TIFF file that libtiff writes into memory of a fixed size.
class MemoryTiff {
 public:
  explicit MemoryTiff(std::span<uint8_t> room);
  MemoryTiff(const MemoryTiff&) = delete;
  MemoryTiff& operator=(const MemoryTiff&) = delete;

  template <typename... Values>
  void set(uint32_t tag, Values... values) {
    check(TIFFSetField(tiff_.get(), tag, values...) == 1);
  }
  // For a tag that is one rational, signed or not.
  void set_fraction(uint32_t tag, Fraction value);
  // Teaches this file, and no other, a tag of the image that libtiff does not know.
  void declare(uint32_t tag, const char* name, TIFFDataType type, short count);

  // Tags that are set between these two go into an Exif directory. Call them before all else.
  void begin_exif();
  void end_exif();

  // Adds to the one strip.
  void append(std::span<uint8_t> bytes);
  void add_tile(size_t number, std::span<uint8_t> bytes);
  // Returns the file's size.
  size_t finish();

 private:
  void check(bool succeeded) const;
  void correct_fractions(size_t directory);
  tmsize_t write(const void* bytes, tmsize_t count);
  toff_t seek(toff_t offset, int whence);

  std::span<uint8_t> room_;
  size_t position_ = 0;
  size_t size_ = 0;
  std::vector<std::pair<uint32_t, Fraction>> fractions_;  // of the open directory
  std::string complaint_;
  std::unique_ptr<TIFF, decltype(&TIFFCleanup)> tiff_{nullptr, TIFFCleanup};
};

}  // namespace bayerpacked::dng
