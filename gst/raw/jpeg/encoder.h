// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes lossless JPEG: a Tally of some rows gives a CodeBook, and then a ScanWriter takes them
// all.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "raw/jpeg/syntax.h"

namespace bayerpacked::raw::jpeg {

// Bytes that grow at their end. Unlike a vector's, new ones are not cleared.
class Output {
 public:
  [[nodiscard]] std::span<uint8_t> bytes() const { return {data_.get(), size_}; }
  void clear() { size_ = 0; }
  // For that many more, which commit() then takes up to `end`.
  uint8_t* room_for(size_t count);
  void commit(const uint8_t* end) { size_ = end - data_.get(); }

  void append(std::span<const uint8_t> bytes);
  void append_marker(unsigned marker);
  // Of at most kLongestSegment bytes.
  void append_segment(unsigned marker, std::span<const uint8_t> contents);

 private:
  std::unique_ptr<uint8_t[]> data_;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

// A row's samples must fit the precision. It has room for kRowSlack more, which are ignored.
using RowSource = std::function<void(size_t y, uint16_t* row)>;
constexpr size_t kRowSlack = 256;

// How often each category occurs.
using Tally = std::array<uint64_t, kLastCategory + 1>;

// It has a code for every difference that the precision allows, tallied or not.
class CodeBook {
 public:
  void fit(const Tally& tally, unsigned precision);

  [[nodiscard]] const HuffmanTable& table() const { return table_; }
  // By the difference's 16 bits: its code and bits above the low byte, and their length in that.
  [[nodiscard]] const uint32_t* entries() const { return entries_.data(); }

 private:
  HuffmanTable table_;
  std::vector<uint32_t> entries_ = std::vector<uint32_t>(65536);
};

// All that lies between the start of the image, with any segments of the caller's, and the scan.
void write_headers(const Shape& shape, const CodeBook& book, Output& out);

// For one thread. Shapes have predictor 1 or 7.
class ScanWriter {
 public:
  // Adds about `rows` rows, evenly spread.
  void tally(const Shape& shape, const RowSource& source, size_t rows, Tally& tally);
  // Appends the rows from `first` to before `end`, which are a restart interval or the whole scan.
  void write(const Shape& shape, const CodeBook& book, const RowSource& source, size_t first,
             size_t end, Output& out);
  // Whether the last write() had a difference of kLastCategory, which some readers get wrong.
  [[nodiscard]] bool used_last_category() const { return used_last_category_; }

 private:
  // The differences of row `y`, from the row that was read before unless it `starts` an interval.
  std::span<const uint16_t> read_row(const Shape& shape, const RowSource& source, size_t y,
                                     bool starts);

  std::vector<uint16_t> row_;
  std::vector<uint16_t> above_;
  std::vector<uint16_t> differences_;
  std::vector<uint8_t> bits_;
  bool used_last_category_ = false;
};

}  // namespace bayerpacked::raw::jpeg
