// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/oracle.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <random>

namespace test {
namespace {

// Comparing with a plain literal would call strlen and memcmp for every sample.
using namespace std::string_view_literals;

size_t divided_up(size_t value, size_t by) { return (value + by - 1) / by; }

unsigned byte_at(std::span<const uint8_t> row, size_t at) { return at < row.size() ? row[at] : 0; }

// (R >> first) mod 2^count, with the row as one little-endian integer R.
unsigned little_bits(std::span<const uint8_t> row, size_t first, unsigned count) {
  const size_t at = first / 8;
  const unsigned window =
      byte_at(row, at) + 256 * byte_at(row, at + 1) + 65536 * byte_at(row, at + 2);
  return (window >> first % 8) % (1U << count);
}

unsigned big_bits(std::span<const uint8_t> row, size_t first, unsigned count) {
  const size_t at = first / 8;
  const unsigned window =
      65536 * byte_at(row, at) + 256 * byte_at(row, at + 1) + byte_at(row, at + 2);
  return (window >> (24 - first % 8 - count)) % (1U << count);
}

unsigned pisp(std::span<const uint8_t> row, size_t x) {
  const auto field = [&](size_t first, unsigned count) {
    return static_cast<int>(little_bits(row, 64 * (x / 8) + 32 * (x % 2) + first, count));
  };
  const int m = field(0, 2);
  std::array<int, 4> q{};
  if (m == 3) {
    const int t = field(2, 15);
    const int u = field(17, 15);
    q = {16 * (t / 2816) + t % 16, t % 2816 / 16, 16 * (u / 2816) + u % 16, u % 2816 / 16};
  } else {
    const int a = field(2, 9);
    const int b = field(11, 7);
    q = {0, a + std::max(0, 64 - b), a + std::max(0, b - 64), 0};
    if (m == 2 && a >= 384)
      q = {0, a, 384 + b, 0};
    const auto base = [m](int level) {
      return m == 2 ? std::min(384, std::max(0, level - 64)) : std::max(0, level - 64);
    };
    q[0] = base(q[1]) + field(18, 7);
    q[3] = base(q[2]) + field(25, 7);
  }
  const int level = q.at(x % 8 / 2);
  int value = 64 * m * level;
  if (m == 0)
    value = std::max(16 * level, 32 * level - 5120);
  if (m == 3)
    value = std::max(256 * level, 512 * level - 24064);
  return std::min(65535, value + 2048);
}

// Samples and bytes of a block, for the layouts that store whole ones.
std::pair<size_t, size_t> block_of(const Name& name) {
  if (name.packing == "p"sv)
    return name.depth == 12 ? std::pair(2U, 3U) : std::pair(4U, name.depth / 2);
  if (name.packing == "gige"sv)
    return {2, 3};
  if (name.packing == "ipu3"sv)
    return {25, 32};
  if (name.packing == "cru"sv)
    return {64 / name.depth, 8};
  if (name.packing == "le32"sv)
    return {3, 4};
  if (name.packing == "pisp1"sv)
    return {8, 8};
  return {1, name.packing.empty() ? 1 : 2};
}

bool is_bit_stream(const Name& name) {
  return name.packing == "lsb"sv || name.packing == "msb"sv || name.packing == "fg"sv;
}

}  // namespace

std::vector<uint16_t> stored_row(const Image& image, const Name& name, size_t y) {
  const auto value = [&](size_t x) {
    return (image.at(x, y) << (16 - image.depth)) >> (16 - name.depth);
  };
  std::vector<uint16_t> row;
  for (size_t x = 0; x < image.width; x++) {
    row.push_back(value(x));
    if (name.packing != "fg" || name.colour_at(x, y) == 'g')
      continue;
    if (x == 0 || x == image.width - 1)
      row.push_back(value(x == 0 ? 1 : x - 1));
    else
      row.push_back(std::lround((value(x - 1) + value(x + 1)) / 2.0));
  }
  return row;
}

Bytes from_hex(std::string_view digits) {
  Bytes bytes;
  for (size_t i = 0; i < digits.size(); i += 2)
    bytes.push_back(std::stoi(std::string(digits.substr(i, 2)), nullptr, 16));
  return bytes;
}

Bytes random_bytes(size_t count, uint64_t seed) {
  std::mt19937_64 random(seed);
  Bytes bytes(count);
  for (size_t at = 0; at < count; at += 8) {
    const uint64_t bits = random();
    std::memcpy(&bytes[at], &bits, std::min<size_t>(8, count - at));
  }
  return bytes;
}

Name::Name(const std::string& format) : order(format.substr(0, format[0] == 'y' ? 1 : 4)) {
  if (format.size() > order.size()) {
    size_t digits = 0;
    depth = std::stoi(format.substr(order.size()), &digits);
    packing = format.substr(order.size() + digits);
  }
}

char Name::colour_at(size_t x, size_t y) const {
  return is_mono() ? 'g' : order.at(2 * (y % 2) + x % 2);
}

size_t Name::row_bytes(size_t width) const {
  if (is_bit_stream(*this))
    return divided_up((packing == "fg"sv ? width * 3 / 2 : width) * depth, 8);
  return divided_up(width, block_of(*this).first) * block_of(*this).second;
}

uint16_t Name::stored(std::span<const uint8_t> row, size_t index) const {
  if (is_bit_stream(*this))
    return (packing == "msb"sv ? big_bits : little_bits)(row, depth * index, depth);
  const auto [samples, bytes] = block_of(*this);
  const std::span<const uint8_t> b = row.subspan(index / samples * bytes);
  const size_t i = index % samples;
  const unsigned low = depth - 8;
  if (packing == "p"sv)
    return (b[i] << low) + little_bits(b.subspan(samples), low * i, low);
  if (packing == "gige"sv)
    return (b[2 * i] << low) + (b[1] >> 4 * i) % (1U << low);
  if (packing == "pisp1"sv)
    return pisp(row, index);
  if (packing == "be"sv)
    return (256 * b[0] + b[1]) % (1U << depth);
  return little_bits(b, depth * i, depth);
}

Image Image::cropped(size_t top, size_t bottom, size_t left, size_t right) const {
  Image part{order, depth, width - left - right, height - top - bottom, {}};
  const Name name(order);
  for (size_t i = 0; i < 4 && !name.is_mono(); i++)
    part.order[i] = name.colour_at(left + i % 2, top + i / 2);
  for (size_t y = 0; y < part.height; y++) {
    for (size_t x = 0; x < part.width; x++)
      part.samples.push_back(at(left + x, top + y));
  }
  return part;
}

Bytes Image::laid_out(const std::string& layout, size_t stride) const {
  const Name name(order + layout);
  const size_t size = name.row_bytes(1);
  if (stride == 0)
    stride = name.is_mono() ? divided_up(width * size, 4) * 4 : divided_up(width, 4) * 4 * size;
  const size_t low = name.packing == "be"sv ? 1 : 0;
  Bytes bytes(stride * height);
  for (size_t y = 0; y < height; y++) {
    for (size_t x = 0; x < width; x++) {
      const unsigned value = (at(x, y) << (16 - depth)) >> (16 - name.depth);
      bytes[y * stride + x * size + low] = value % 256;
      if (size == 2)
        bytes[y * stride + x * size + 1 - low] = value / 256;
    }
  }
  return bytes;
}

Image decode(const std::string& format, size_t width, size_t height, size_t stride,
             std::span<const uint8_t> bytes) {
  const Name name(format);
  const bool full_green = name.packing == "fg"sv;
  Image image{name.order, name.depth, width, height, {}};
  image.samples.reserve(width * height);
  for (size_t y = 0; y < height; y++) {
    size_t index = 0;
    for (size_t x = 0; x < width; x++) {
      image.samples.push_back(name.stored(bytes.subspan(y * stride), index));
      index += full_green && name.colour_at(x, y) != 'g' ? 2 : 1;
    }
  }
  return image;
}

RandomFrame::RandomFrame(const std::string& format, size_t width, size_t height, size_t padding,
                         uint64_t seed)
    : format(format),
      stride(Name(format).row_bytes(width) + padding),
      bytes(random_bytes(stride * height, seed * 1000003 + width)),
      image(decode(format, width, height, stride, bytes)) {}

std::string packing_fault(const Image& image, const std::string& format, size_t stride,
                          const Bytes& bytes) {
  if (bytes.size() != stride * image.height)
    return "the size is " + std::to_string(bytes.size());
  const Name name(format);
  for (size_t y = 0; y < image.height; y++) {
    const std::span<const uint8_t> row = std::span(bytes).subspan(y * stride, stride);
    const std::vector<uint16_t> expected = stored_row(image, name, y);
    int spare_ones = 0;
    for (size_t i = 0; i < expected.size(); i++) {
      if (name.stored(row, i) != expected[i])
        return "wrong sample " + std::to_string(i) + " in row " + std::to_string(y);
      spare_ones -= std::popcount(expected[i]);
    }
    for (const uint8_t byte : row)
      spare_ones += std::popcount(byte);
    if (spare_ones != 0)
      return "unused bits set in row " + std::to_string(y);
  }
  return {};
}

const std::vector<std::string>& lossless_packed_layouts() {
  static const std::vector<std::string> all{
      "10p",   "12p",   "14p",   "10lsb",  "12lsb",  "14lsb",  "8fg",   "10fg",  "12fg",  "14fg",
      "10msb", "12msb", "14msb", "10gige", "12gige", "10ipu3", "10cru", "12cru", "14cru", "10le32"};
  return all;
}

const std::vector<std::string>& plain_layouts() {
  static const std::vector<std::string> all{"16le", "16be", "14le", "14be", "12le",
                                            "12be", "10le", "10be", ""};
  return all;
}

std::vector<std::string> all_layouts() {
  std::vector<std::string> all = lossless_packed_layouts();
  all.emplace_back("16pisp1");
  all.insert(all.end(), plain_layouts().begin(), plain_layouts().end());
  return all;
}

std::vector<std::string> orders_of(const std::string& layout) {
  if (layout.ends_with("fg"))
    return {"bggr", "gbrg", "grbg", "rggb"};
  return {"bggr", "gbrg", "grbg", "rggb", "y"};
}

std::vector<std::string> outputs_for(unsigned depth) {
  if (depth == 8 || depth == 16)
    return {"16le", "16be", ""};
  return {"16le", "16be", std::to_string(depth) + "le", std::to_string(depth) + "be", ""};
}

double LevelsModel::at(const Image& image, size_t x, size_t y) const {
  const Name name(image.order);
  const double scale = 1 << (16 - image.depth);
  const double white = 65536 - scale;
  double value = std::max(0.0, image.at(x, y) * scale - black) / (white - black);
  if (!name.is_mono()) {
    const char colour = name.colour_at(x, y);
    value *= (colour == 'r' ? red : 1) * (colour == 'b' ? blue : 1) / std::min({red, blue, 1.0});
  }
  value = std::min(std::min(value, 1.0) * gain, 1.0);
  if (!srgb)
    return value;
  return value <= 0.0031308 ? 12.92 * value : 1.055 * std::pow(value, 1 / 2.4) - 0.055;
}

double LevelsModel::error(const Image& input, const Image& result) const {
  const double white = (1 << result.depth) - 1;
  double worst = 0;
  for (size_t y = 0; y < input.height; y++) {
    for (size_t x = 0; x < input.width; x++)
      worst = std::max(worst, 255 * std::abs(result.at(x, y) / white - at(input, x, y)));
  }
  return worst;
}

}  // namespace test
