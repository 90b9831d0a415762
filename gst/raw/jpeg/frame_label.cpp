// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/jpeg/frame_label.h"

#include <algorithm>

#include "raw/error.h"
#include "raw/jpeg/stream.h"

namespace bayerpacked::raw::jpeg {
namespace {

using namespace std::string_view_literals;

constexpr unsigned kLabelMarker = kFirstApplication + 9;
constexpr auto kLabelName = "bayerpacked\0"sv;
constexpr auto kMetaName = "bayerpacked-meta\0"sv;
constexpr uint8_t kVersion = 1;
constexpr std::array kOrders{Order::rggb, Order::grbg, Order::gbrg, Order::bggr, Order::mono};

// Places in the file. The label is its first segment.
constexpr size_t kNameAt = 6;
constexpr size_t kVersionAt = kNameAt + kLabelName.size();
constexpr size_t kChecksumAt = kVersionAt + 1;
constexpr size_t kFieldsAt = kChecksumAt + 16;
constexpr size_t kLabelEnd = kFieldsAt + 7;

std::string_view letters_of(std::span<const uint8_t> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

void append_text(Output& out, const std::string& contents) {
  out.append_segment(kLabelMarker,
                     {reinterpret_cast<const uint8_t*>(contents.data()), contents.size()});
}

// Fletcher's two sums, of 32-bit words and in 64 bits. A CRC would take as long as the coding.
std::array<uint8_t, 16> checksum_of(std::span<const uint8_t> bytes) {
  std::array<uint64_t, 2> sums{bytes.size(), 0};
  const auto add = [&sums](const uint8_t* at) {
    sums[0] += at[0] | at[1] << 8 | at[2] << 16 | uint32_t{at[3]} << 24;
    sums[1] += sums[0];
  };
#pragma GCC unroll 4
  for (size_t i = 0; i < bytes.size() / 4; i++)
    add(&bytes[4 * i]);
  std::array<uint8_t, 4> rest{};
  std::ranges::copy(bytes.last(bytes.size() % 4), rest.begin());
  add(rest.data());
  return std::bit_cast<std::array<uint8_t, 16>>(
      std::array{big_endian(sums[0]), big_endian(sums[1])});
}

void check_seal(std::span<const uint8_t> file) {
  if (file.size() < kLabelEnd || !letters_of(file.subspan(kNameAt)).starts_with(kLabelName))
    throw Error("These ", file.size(),
                " bytes are not a frame of bayerjpegenc's: they lack its label");
  if (file[kVersionAt] != kVersion)
    throw Error("The frame is of version ", +file[kVersionAt],
                ", but this release reads only version ", +kVersion);
  if (!std::ranges::equal(checksum_of(file.subspan(kFieldsAt)), file.subspan(kChecksumAt, 16)))
    throw Error("The frame is damaged: its ", file.size(), " bytes do not match its checksum");
}

}  // namespace

const Layout& own_layout(unsigned depth) {
  return layout_named(depth == 8 ? "" : text(depth, "le"));
}

void write_label(const FrameLabel& label, Output& out) {
  const auto [format, width, height] = label.frame;
  std::string contents(kLabelName);
  contents += static_cast<char>(kVersion);
  contents.resize(kFieldsAt - kNameAt);
  for (const size_t byte : std::array<size_t, 7>{
           static_cast<size_t>(std::ranges::find(kOrders, format.order) - kOrders.begin()),
           format.layout->depth, width >> 8, width, height >> 8, height,
           label.splits_bytes ? 1U : 0U})
    contents += static_cast<char>(byte);
  out.append_marker(kStartOfImage);
  append_text(out, contents);
  constexpr size_t kRoom = kLongestSegment - kMetaName.size();
  for (size_t at = 0; at < label.meta.size(); at += kRoom)
    append_text(out, std::string(kMetaName) + label.meta.substr(at, kRoom));
}

void seal(std::span<uint8_t> file) {
  std::ranges::copy(checksum_of(file.subspan(kFieldsAt)), &file[kChecksumAt]);
}

FrameLabel read_label(std::span<const uint8_t> file) {
  check_seal(file);
  const std::vector<Segment> segments = segments_of(file);
  const uint8_t* fields = &file[kFieldsAt];
  const unsigned depth = fields[1];
  if (segments[0].marker != kLabelMarker || segments[0].contents.size() != kLabelEnd - kNameAt ||
      fields[0] >= kOrders.size() || depth < 8 || depth > 16 || depth % 2 != 0 ||
      fields[6] > (depth == 16 ? 1 : 0)) {
    throw Error("The frame's label is damaged: it says order ", +fields[0], ", depth ", depth,
                " and arrangement ", +fields[6], " in ", segments[0].contents.size(), " bytes");
  }
  FrameLabel label{checked_frame({kOrders.at(fields[0]), &own_layout(depth)},
                                 fields[2] << 8 | fields[3], fields[4] << 8 | fields[5]),
                   fields[6] == 1};
  for (const auto& [marker, contents] : segments) {
    if (marker == kLabelMarker && letters_of(contents).starts_with(kMetaName))
      label.meta += letters_of(contents).substr(kMetaName.size());
  }
  return label;
}

}  // namespace bayerpacked::raw::jpeg
