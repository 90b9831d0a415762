// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes DNGs as cameras do, from TIFF 6.0 and ITU T.81, sharing no code with the product.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <random>
#include <utility>

#include "support/oracle.h"

namespace test {

// TIFF's types. Rationals are given as plain numbers.
enum TiffType : uint8_t { kByte = 1, kShort = 3, kLong = 4, kRational = 5, kSignedRational = 10 };

struct TiffValues {
  TiffType type;
  std::vector<double> numbers;
};
using TiffTags = std::map<uint16_t, TiffValues>;

struct DngPlan {
  bool big_endian = false;
  bool in_words = false;  // with a BitsPerSample of 16
  size_t tile_width = 0;  // 0 is strips
  size_t tile_height = 16;
  unsigned predictor = 0;  // 0 is uncompressed
  size_t components = 1;
  size_t rows_in_jpeg_row = 1;
  bool behind_preview = false;
  TiffTags image_tags{};  // these replace the usual ones
  TiffTags shot_tags{};
};

inline Image random_image(const std::string& order, unsigned depth, size_t width, size_t height,
                          unsigned seed = 1) {
  std::mt19937 random(seed);
  Image image{order, depth, width, height, std::vector<uint16_t>(width * height)};
  // Differences of every size.
  for (uint16_t& sample : image.samples) {
    const auto shift = random() % depth;
    sample = static_cast<uint16_t>(random() % (1U << depth) >> shift);
  }
  return image;
}

class BitWriter {
 public:
  void put(uint32_t value, unsigned bits) {
    for (; bits-- > 0; used_ = (used_ + 1) % 8) {
      if (used_ == 0)
        bytes.push_back(0);
      bytes.back() |= static_cast<uint8_t>((value >> bits & 1) << (7 - used_));
    }
  }
  void pad() { put(0xff, (8 - used_) % 8); }

  Bytes bytes;

 private:
  unsigned used_ = 0;
};

// Each category's code is its number in five bits.
inline Bytes lossless_jpeg(const std::vector<uint16_t>& samples, size_t row, unsigned precision,
                           const DngPlan& plan) {
  const size_t step = plan.components;
  BitWriter coded;
  for (size_t i = 0; i < samples.size(); i++) {
    int guess = 1 << (precision - 1);
    if (i >= row && i % row >= step) {
      const int a = samples[i - step];
      const int b = samples[i - row];
      const int c = samples[i - row - step];
      guess =
          std::vector{a, b, c, a + b - c, a + ((b - c) >> 1), b + ((a - c) >> 1), (a + b) / 2}.at(
              plan.predictor - 1);
    } else if (i >= step) {
      guess = samples[i < row ? i - step : i - row];
    }
    const int difference = static_cast<int16_t>(samples[i] - guess);
    const unsigned category = std::bit_width(static_cast<unsigned>(std::abs(difference)));
    coded.put(category, 5);
    coded.put(difference < 0 ? difference - 1 : difference, category % 16);
  }
  coded.pad();
  BitWriter out;
  const auto put = [&](unsigned bits, std::initializer_list<size_t> values) {
    for (const size_t value : values)
      out.put(static_cast<uint32_t>(value), bits);
  };
  put(16, {0xffd8, 0xffc3, 8 + 3 * step});
  put(8, {precision});
  put(16, {samples.size() / row, row / step});
  put(8, {step});
  for (size_t i = 0; i < step; i++)
    put(8, {i, 0x11, 0});
  put(16, {0xffc4, 36});
  put(8, {0, 0, 0, 0, 0, 17, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0});
  for (size_t category = 0; category <= 16; category++)
    put(8, {category});
  put(16, {0xffda, 6 + 2 * step});
  put(8, {step});
  for (size_t i = 0; i < step; i++)
    put(8, {i, 0});
  put(8, {plan.predictor, 0, 0});
  for (const uint8_t byte : coded.bytes)
    byte == 0xff ? put(16, {0xff00}) : put(8, {byte});
  put(16, {0xffd9});
  return out.bytes;
}

class TiffWriter {
 public:
  explicit TiffWriter(bool big_endian) : big_endian_(big_endian) {
    put(bytes, big_endian ? 0x4d4d : 0x4949, 2);
    put(bytes, 42, 2);
    put(bytes, 0, 4);
  }

  // These return the offset.
  double add(const Bytes& more) {
    bytes.resize(bytes.size() + bytes.size() % 2);
    bytes.insert(bytes.end(), more.begin(), more.end());
    return static_cast<double>(bytes.size() - more.size());
  }
  double add(const TiffTags& tags) {
    Bytes directory;
    put(directory, static_cast<double>(tags.size()), 2);
    for (const auto& [tag, values] : tags) {
      put(directory, tag, 2);
      put(directory, values.type, 2);
      put(directory, static_cast<double>(values.numbers.size()), 4);
      Bytes data = data_of(values);
      if (data.size() > 4)
        put(directory, add(std::exchange(data, {})), 4);
      else
        data.resize(4);
      directory.insert(directory.end(), data.begin(), data.end());
    }
    put(directory, 0, 4);
    return add(directory);
  }
  Bytes finish(const TiffTags& first) {
    Bytes offset;
    put(offset, add(first), 4);
    std::copy(offset.begin(), offset.end(), bytes.begin() + 4);
    return bytes;
  }

  Bytes bytes;

 private:
  void put(Bytes& to, double number, size_t count) const {
    for (size_t i = 0; i < count; i++)
      to.push_back(
          static_cast<uint8_t>(std::llround(number) >> 8 * (big_endian_ ? count - 1 - i : i)));
  }
  [[nodiscard]] Bytes data_of(const TiffValues& values) const {
    Bytes data;
    for (const double number : values.numbers) {
      if (values.type >= kRational) {
        put(data, number * 10000, 4);
        put(data, 10000, 4);
      } else {
        put(data, number, values.type == kShort ? 2 : values.type);
      }
    }
    return data;
  }

  bool big_endian_;
};

inline Bytes tile_of(const Image& image, const DngPlan& plan, size_t left, size_t top) {
  const bool is_strip = plan.tile_width == 0;
  const size_t width = is_strip ? image.width : plan.tile_width;
  const size_t height =
      is_strip ? std::min(plan.tile_height, image.height - top) : plan.tile_height;
  const unsigned bits = plan.in_words ? 16 : image.depth;
  std::vector<uint16_t> samples;
  BitWriter plain;
  for (size_t y = top; y < top + height; y++, plain.pad()) {
    for (size_t x = left; x < left + width; x++) {
      const uint16_t sample = x < image.width && y < image.height ? image.at(x, y) : 0;
      samples.push_back(sample);
      plain.put(bits == 16 && !plan.big_endian ? sample << 8 | sample >> 8 : sample, bits);
    }
  }
  return plan.predictor == 0 ? plain.bytes
                             : lossless_jpeg(samples, width * plan.rows_in_jpeg_row, bits, plan);
}

inline TiffTags usual_tags(const Image& image, const DngPlan& plan) {
  const auto one = [](TiffType type, size_t number) {
    return TiffValues{type, {static_cast<double>(number)}};
  };
  const bool is_mono = image.order.size() == 1;
  TiffTags tags{{254, one(kLong, 0)},
                {256, one(kLong, image.width)},
                {257, one(kLong, image.height)},
                {258, one(kShort, plan.in_words ? 16 : image.depth)},
                {259, one(kShort, plan.predictor != 0 ? 7 : 1)},
                {262, one(kShort, is_mono ? 34892 : 32803)},
                {277, one(kShort, 1)},
                {plan.tile_width != 0 ? 323 : 278, one(kLong, plan.tile_height)},
                {50717, one(kLong, (1U << image.depth) - 1)}};
  if (plan.tile_width != 0)
    tags[322] = one(kLong, plan.tile_width);
  if (!is_mono) {
    tags[33421] = {kShort, {2, 2}};
    tags[33422] = {kByte, {}};
    for (const char colour : image.order)
      tags[33422].numbers.push_back(static_cast<double>(std::string("rgb").find(colour)));
  }
  return tags;
}

inline Bytes dng_of(const Image& image, DngPlan plan = {}) {
  TiffWriter tiff(plan.big_endian);
  TiffTags own = usual_tags(image, plan);
  const bool is_tiled = plan.tile_width != 0;
  TiffValues& offsets = own[is_tiled ? 324 : 273] = {kLong, {}};
  TiffValues& sizes = own[is_tiled ? 325 : 279] = {kLong, {}};
  for (size_t top = 0; top < image.height; top += plan.tile_height) {
    for (size_t left = 0; left < image.width; left += is_tiled ? plan.tile_width : image.width) {
      const Bytes tile = tile_of(image, plan, left, top);
      offsets.numbers.push_back(tiff.add(tile));
      sizes.numbers.push_back(static_cast<double>(tile.size()));
    }
  }
  plan.image_tags.merge(own);
  TiffTags& first = plan.shot_tags;
  first.insert({50706, {kByte, {1, 4, 0, 0}}});
  if (!plan.behind_preview) {
    first.merge(plan.image_tags);
    return tiff.finish(first);
  }
  first.insert({{254, {kLong, {1}}},
                {256, {kLong, {4}}},
                {257, {kLong, {4}}},
                {258, {kShort, {8, 8, 8}}},
                {259, {kShort, {1}}},
                {262, {kShort, {2}}},
                {273, {kLong, {tiff.add(Bytes(48))}}},
                {277, {kShort, {3}}},
                {279, {kLong, {48}}},
                {330, {kLong, {tiff.add(plan.image_tags)}}}});
  return tiff.finish(first);
}

// Any kind, for an image whose width is a multiple of 4 and whose height is even.
inline DngPlan random_plan(std::mt19937& random, unsigned depth) {
  const auto below = [&](unsigned count) { return static_cast<unsigned>(random() % count); };
  return {.big_endian = below(2) == 0,
          .in_words = depth > 8 && below(3) == 0,
          .tile_width = size_t{16} * below(3),
          .tile_height = size_t{16} << below(2),
          .predictor = below(3) == 0 ? 0 : 1 + below(7),
          .components = size_t{1} << below(3),
          .rows_in_jpeg_row = size_t{1} + below(2),
          .behind_preview = below(2) == 0};
}

}  // namespace test
