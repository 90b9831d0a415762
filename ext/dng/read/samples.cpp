// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/read/samples.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace bayerpacked::dng {
namespace {

constexpr bool kIsBigEndianCpu = std::endian::native == std::endian::big;

// Eight samples take a whole number of bytes. DNG packs highest bit first in either byte order.
template <unsigned kBits>
void unpack(raw::Bytes bytes, std::span<uint16_t> samples) {
  const auto eight = [](const uint8_t* from, uint16_t* to) {
#pragma GCC unroll 2
    for (unsigned half = 0; half < 2; half++) {
      uint64_t bits = 0;
      std::memcpy(&bits, from + half * kBits / 2, sizeof(bits));
      bits = raw::jpeg::big_endian(bits) << (half * kBits % 2 * 4);
#pragma GCC unroll 4
      for (unsigned i = 0; i < 4; i++)
        to[4 * half + i] = static_cast<uint16_t>(bits << (i * kBits) >> (64 - kBits));
    }
  };
  constexpr size_t kReach = 16;
  size_t x = 0;
  size_t at = 0;
  for (; x + 8 <= samples.size() && at + kReach <= bytes.size(); x += 8, at += kBits)
    eight(&bytes[at], &samples[x]);
  for (; x < samples.size(); x += 8, at += kBits) {
    std::array<uint8_t, kReach> from{};
    std::array<uint16_t, 8> to{};
    std::copy_n(&bytes[at], std::min(kReach, bytes.size() - at), from.begin());
    eight(from.data(), to.data());
    std::copy_n(to.begin(), std::min(to.size(), samples.size() - x), &samples[x]);
  }
}

// Four words at a time, which is quick without help from the compiler's vectoriser.
void swap_bytes(uint8_t* words, size_t count) {
  constexpr uint64_t kLowBytes = 0x00ff00ff00ff00ff;
  size_t at = 0;
  for (uint64_t four = 0; at + sizeof(four) <= 2 * count; at += sizeof(four)) {
    std::memcpy(&four, words + at, sizeof(four));
    four = (four & kLowBytes) << 8 | (four >> 8 & kLowBytes);
    std::memcpy(words + at, &four, sizeof(four));
  }
  for (; at < 2 * count; at += 2)
    std::swap(words[at], words[at + 1]);
}

unsigned bits_set_in(std::span<const uint16_t> samples) {
  std::array<uint64_t, 2> all{};
  size_t x = 0;
  for (std::array<uint64_t, 2> eight{}; x + 8 <= samples.size(); x += 8) {
    std::memcpy(eight.data(), &samples[x], sizeof(eight));
    all = {all[0] | eight[0], all[1] | eight[1]};
  }
  uint64_t bits = all[0] | all[1];
  for (; x < samples.size(); x++)
    bits |= samples[x];
  return static_cast<uint16_t>(bits | bits >> 16 | bits >> 32 | bits >> 48);
}

unsigned put(std::span<const uint16_t> samples, const Image& image, const raw::Target& target,
             size_t x, size_t y) {
  uint8_t* row = target.data + y * target.stride;
  if (image.bits == 8) {
    std::transform(samples.begin(), samples.end(), row + x,
                   [](uint16_t sample) { return static_cast<uint8_t>(sample); });
  } else {
    std::memcpy(row + 2 * x, samples.data(), samples.size_bytes());
    if (kIsBigEndianCpu)
      swap_bytes(row + 2 * x, samples.size());
  }
  return bits_set_in(samples);
}

std::pair<size_t, size_t> share_of(uint64_t count, size_t band, size_t bands) {
  return {count * band / bands, count * (band + 1) / bands};
}

}  // namespace

unsigned SampleReader::read(const Image& image, const raw::Target& target, size_t band,
                            size_t bands) {
  const size_t row_bytes = image.frame.row_bytes();
  const auto [first, end] = share_of(image.frame.height, band, bands);
  for (size_t y = first; y < end && row_bytes < target.stride; y++)
    std::memset(target.data + y * target.stride + row_bytes, 0, target.stride - row_bytes);
  return image.streams.empty() ? read_plain(image, target, band, bands)
                               : read_jpeg(image, target, band, bands);
}

unsigned SampleReader::read_plain(const Image& image, const raw::Target& target, size_t band,
                                  size_t bands) {
  constexpr std::array kUnpackers{unpack<9>,  unpack<10>, unpack<11>, unpack<12>,
                                  unpack<13>, unpack<14>, unpack<15>};
  const auto [first, end] = share_of(image.frame.height, band, bands);
  unsigned used = 0;
  for (const Tile& tile : image.tiles) {
    row_.resize(tile.width);
    const size_t stride = tile.bytes.size() / tile.height;
    for (size_t y = std::max(first, tile.top); y < std::min(end, tile.top + tile.height); y++) {
      const raw::Bytes bytes = tile.bytes.subspan((y - tile.top) * stride, stride);
      if (tile.bits == 8) {
        std::memcpy(target.data + y * target.stride + tile.left, bytes.data(), tile.width);
        continue;
      }
      if (tile.bits == 16) {
        std::memcpy(row_.data(), bytes.data(), 2 * tile.width);
        if (image.own.is_big_endian() != kIsBigEndianCpu)
          swap_bytes(reinterpret_cast<uint8_t*>(row_.data()), tile.width);
      } else {
        kUnpackers.at(tile.bits - 9)(bytes, row_);
      }
      used |= put(row_, image, target, tile.left, y);
    }
  }
  return used;
}

unsigned SampleReader::read_jpeg(const Image& image, const raw::Target& target, size_t band,
                                 size_t bands) {
  std::vector<raw::jpeg::Piece> all;
  for (const raw::jpeg::Stream& stream : image.streams) {
    for (size_t interval = 0; interval < stream.intervals.size(); interval++)
      all.push_back({&stream, interval});
  }
  const auto [first, end] = share_of(all.size(), band, bands);
  const std::span pieces = std::span(all).subspan(first, end - first);
  unsigned used = 0;
  // Whatever a JPEG's own shape, its samples fill the tile in their order.
  decoder_.decode(pieces, [&](size_t piece, size_t jpeg_row, std::span<const uint16_t> samples) {
    const Tile& tile = image.tiles[pieces[piece].stream - image.streams.data()];
    const uint64_t start = uint64_t{jpeg_row} * samples.size();
    auto x = static_cast<size_t>(start % image.tile_width);
    for (uint64_t y = start / image.tile_width; !samples.empty() && y < tile.height; y++, x = 0) {
      const size_t count = std::min(samples.size(), image.tile_width - x);
      if (x < tile.width) {
        used |= put(samples.first(std::min(count, tile.width - x)), image, target, tile.left + x,
                    tile.top + static_cast<size_t>(y));
      }
      samples = samples.subspan(count);
    }
  });
  return used;
}

}  // namespace bayerpacked::dng
