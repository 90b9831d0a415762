// SPDX-License-Identifier: LGPL-2.1-or-later
// The directories of a TIFF file in memory, which may be anybody's.
//
// Not libtiff, which allocates by a file's own counts, guesses at strip sizes that look wrong,
// turns a frame rate of 30000/1001 into a float, and defines DNG's tags differently by version.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "raw/error.h"
#include "raw/format/source.h"

namespace bayerpacked::dng {

// A sound file of a kind that we do not read.
class Unsupported : public raw::Error {
 public:
  using Error::Error;
};

struct Tag {
  uint16_t number;
  const char* name;
};

constexpr size_t kTiffHeaderBytes = 8;

// Throws Error, naming what the bytes look like, unless they start as a DNG does.
void check_tiff_header(raw::Bytes start);

// The values of one tag, which lie within the file. It is empty if the tag is absent.
class Field {
 public:
  Field(Tag tag, unsigned type, raw::Bytes bytes, bool is_big_endian)
      : tag_(tag), type_(type), bytes_(bytes), is_big_endian_(is_big_endian) {}

  [[nodiscard]] size_t size() const;
  [[nodiscard]] bool empty() const { return bytes_.empty(); }

  // These throw Error if there is no such value.
  [[nodiscard]] double number(size_t index = 0) const;  // finite
  [[nodiscard]] uint32_t whole(size_t index = 0) const;
  [[nodiscard]] uint32_t whole_or(uint32_t otherwise) const {
    return empty() ? otherwise : whole();
  }

  // Empty unless the first value is a rational with both terms from 1 to INT32_MAX.
  [[nodiscard]] std::optional<std::pair<int32_t, int32_t>> positive_fraction() const;
  // Up to the first zero byte.
  [[nodiscard]] std::string text() const;

 private:
  [[nodiscard]] uint32_t word_at(size_t offset, size_t bytes = 4) const;

  Tag tag_;
  unsigned type_;
  raw::Bytes bytes_;
  bool is_big_endian_;
};

// It refers to the file's bytes.
class Directory {
 public:
  // The header must have been checked.
  Directory(raw::Bytes file, uint32_t offset);

  // Throws Error for values that lie outside the file, so only the tags in use need be sound.
  [[nodiscard]] Field operator[](Tag tag) const;
  [[nodiscard]] raw::Bytes file() const { return file_; }
  [[nodiscard]] bool is_big_endian() const { return file_[0] == 'M'; }
  // 0 after the last.
  [[nodiscard]] uint32_t next() const;

 private:
  raw::Bytes file_;
  raw::Bytes entries_;
};

// The first, then the others and their sub-directories. Throws Error if they loop or nest further.
std::vector<Directory> directories_of(raw::Bytes file);

}  // namespace bayerpacked::dng
