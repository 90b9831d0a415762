// SPDX-License-Identifier: LGPL-2.1-or-later
// The tests' ground truth: the formulas of docs/formats.md, sharing nothing with gst/raw.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace test {

using Bytes = std::vector<uint8_t>;

Bytes from_hex(std::string_view digits);
Bytes random_bytes(size_t count, uint64_t seed);

// A caps format, taken apart.
struct Name {
  explicit Name(const std::string& format);

  [[nodiscard]] bool is_mono() const { return order.size() == 1; }
  [[nodiscard]] char colour_at(size_t x, size_t y) const;
  [[nodiscard]] size_t row_bytes(size_t width) const;
  // Stored sample `index` of a row, counting Full-G's extra greens.
  [[nodiscard]] uint16_t stored(std::span<const uint8_t> row, size_t index) const;

  std::string order;
  unsigned depth = 8;
  std::string packing;
};

struct Image {
  std::string order;
  unsigned depth;
  size_t width;
  size_t height;
  std::vector<uint16_t> samples;

  [[nodiscard]] uint16_t at(size_t x, size_t y) const { return samples.at(y * width + x); }
  [[nodiscard]] Image cropped(size_t top, size_t bottom, size_t left, size_t right) const;
  // In a layout such as "16le", "12be" or "" (8-bit), with stock rows unless `stride` is given.
  [[nodiscard]] Bytes laid_out(const std::string& layout, size_t stride = 0) const;
};

// The samples that a row is stored as, Full-G's extra greens included.
std::vector<uint16_t> stored_row(const Image& image, const Name& name, size_t y);

Image decode(const std::string& format, size_t width, size_t height, size_t stride,
             std::span<const uint8_t> bytes);

// Random bytes, padding included, and what they mean.
struct RandomFrame {
  RandomFrame(const std::string& format, size_t width, size_t height, size_t padding = 0,
              uint64_t seed = 1);

  std::string format;
  size_t stride;
  Bytes bytes;
  Image image;
};

// Empty if `bytes` are exactly `image` packed: right samples and extra greens, and no other bit
// set.
std::string packing_fault(const Image& image, const std::string& format, size_t stride,
                          const Bytes& bytes);

// What follows the order in a format's name.
const std::vector<std::string>& lossless_packed_layouts();
const std::vector<std::string>& plain_layouts();
std::vector<std::string> all_layouts();
std::vector<std::string> orders_of(const std::string& layout);
// The plain layouts that samples of `depth` are unpacked to.
std::vector<std::string> outputs_for(unsigned depth);

// bayerlevels in floating point, from 0 to 1.
struct LevelsModel {
  double black = 0;
  double gain = 1;
  double red = 1;
  double blue = 1;
  bool srgb = true;

  [[nodiscard]] double at(const Image& image, size_t x, size_t y) const;
  // The largest distance of `result` from the model, in 8-bit steps.
  [[nodiscard]] double error(const Image& input, const Image& result) const;
};

}  // namespace test
