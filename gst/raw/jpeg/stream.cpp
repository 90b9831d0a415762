// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/jpeg/stream.h"

#include <algorithm>
#include <numeric>
#include <optional>

#include "raw/error.h"

namespace bayerpacked::raw::jpeg {
namespace {

using Bytes = std::span<const uint8_t>;
using Tables = std::array<std::optional<HuffmanTable>, 4>;

// Real files have a handful. Each costs more memory than its bytes.
constexpr size_t kMostSegments = 4096;

class Reader {
 public:
  Reader(Bytes bytes, const char* what) : rest_(bytes), what_(what) {}

  [[nodiscard]] bool is_at_end() const { return rest_.empty(); }
  Bytes take(size_t count) {
    if (count > rest_.size())
      throw Error("The JPEG's ", what_, " is cut short: it needs ", count, " more bytes, and has ",
                  rest_.size());
    const Bytes taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }
  unsigned byte() { return take(1)[0]; }
  unsigned word() {
    const Bytes both = take(2);
    return both[0] << 8 | both[1];
  }

 private:
  Bytes rest_;
  const char* what_;
};

void check_range(const char* what, size_t value, size_t least, size_t most) {
  if (value < least || value > most)
    throw Error("The JPEG's ", what, " is ", value, ", but must be from ", least, " to ", most);
}

bool starts_a_frame(unsigned marker) {
  return marker >> 4 == 0xc && (marker % 4 != 0 || marker == 0xc0);
}

void read_frame(const Segment& segment, Shape& shape) {
  if (segment.marker != kLosslessFrame) {
    throw Error("It is ", segment.marker % 4 == 3 ? "arithmetic or hierarchical" : "lossy",
                " JPEG (SOF", segment.marker % 16,
                "), not lossless JPEG with Huffman codes (SOF3)");
  }
  Reader reader(segment.contents, "frame header");
  check_range("precision", shape.precision = reader.byte(), 2, 16);
  check_range("height", shape.height = reader.word(), 1, kLongestSide);
  check_range("width", shape.width = reader.word(), 1, kLongestSide);
  check_range("number of components", shape.components = reader.byte(), 1, kMostComponents);
  for (size_t i = 0; i < shape.components; i++) {
    if (const unsigned sampling = reader.take(3)[1]; sampling != 0x11 && shape.components > 1)
      throw Error("The JPEG's component ", i, " is sampled ", sampling >> 4, "x", sampling & 15,
                  ", but must be 1x1");
  }
}

void read_tables(Bytes contents, Tables& tables) {
  for (Reader reader(contents, "Huffman table"); !reader.is_at_end();) {
    const unsigned slot = reader.byte();
    HuffmanTable table;
    std::ranges::copy(reader.take(table.counts.size()), table.counts.begin());
    const Bytes categories =
        reader.take(std::accumulate(table.counts.begin(), table.counts.end(), size_t{0}));
    // The others are for lossy JPEG.
    if (slot >= tables.size())
      continue;
    table.categories.assign(categories.begin(), categories.end());
    table.for_each_code([](unsigned category, uint32_t code, unsigned length) {
      check_range("Huffman category", category, 0, kLastCategory);
      if (code >> length != 0)
        throw Error("The JPEG's Huffman table has too many codes of ", length, " bits");
    });
    tables.at(slot) = std::move(table);
  }
}

void read_scan(Bytes contents, const Tables& tables, Stream& stream) {
  Shape& shape = stream.shape;
  if (shape.width == 0)
    throw Error("The JPEG has no frame header (SOF3)");
  Reader reader(contents, "scan header");
  if (const unsigned count = reader.byte(); count != shape.components)
    throw Error("The JPEG's scan has ", count, " of its ", shape.components,
                " components, but must have all");
  for (size_t i = 0; i < shape.components; i++) {
    const unsigned slot = reader.take(2)[1] >> 4;
    const std::optional<HuffmanTable> table = slot < tables.size() ? tables.at(slot) : std::nullopt;
    if (!table)
      throw Error("The JPEG lacks Huffman table ", slot);
    stream.tables.at(i) = *table;
  }
  check_range("predictor", shape.predictor = reader.byte(), 1, 7);
  check_range("point transform", stream.point_transform = reader.word() & 15, 0,
              shape.precision - 1);
}

// The last may end with the bytes, since some cameras leave out the end marker.
std::vector<Bytes> intervals_in(Bytes scan, size_t wanted) {
  std::vector<Bytes> intervals;
  const uint8_t* start = scan.data();
  const uint8_t* const end = start + scan.size();
  for (const uint8_t* at = start; intervals.size() < wanted;) {
    const auto* found = static_cast<const uint8_t*>(std::memchr(at, kMarkerStart, end - at));
    at = found == nullptr
             ? end
             : std::find_if(found, end, [](uint8_t byte) { return byte != kMarkerStart; });
    if (at != end && *at == 0)
      continue;
    const bool restarts = at != end && *at == kFirstRestart + intervals.size() % 8;
    intervals.emplace_back(start, found == nullptr ? end : found);
    if (!restarts)
      break;
    start = ++at;
  }
  if (intervals.size() < wanted)
    throw Error("The JPEG ends after ", intervals.size(), " of its ", wanted, " restart intervals");
  return intervals;
}

}  // namespace

std::vector<Segment> segments_of(Bytes bytes) {
  Reader reader(bytes, "header");
  if (bytes.size() < 2 || reader.word() != (kMarkerStart << 8 | kStartOfImage))
    throw Error("These ", bytes.size(), " bytes do not start as a JPEG does");
  std::vector<Segment> segments;
  while (segments.empty() || segments.back().marker != kStartOfScan) {
    unsigned marker = reader.byte();
    if (marker != kMarkerStart || segments.size() == kMostSegments)
      throw Error("The JPEG has no scan after its ", segments.size(), " segments");
    while (marker == kMarkerStart)
      marker = reader.byte();
    const unsigned length = reader.word();
    check_range("segment length", length, 2, UINT16_MAX);
    segments.push_back({marker, reader.take(length - 2)});
  }
  return segments;
}

Stream::Stream(Bytes bytes) {
  const std::vector<Segment> segments = segments_of(bytes);
  Tables slots;
  size_t interval = 0;
  for (const Segment& segment : segments) {
    if (starts_a_frame(segment.marker))
      read_frame(segment, shape);
    else if (segment.marker == kHuffmanTables)
      read_tables(segment.contents, slots);
    else if (segment.marker == kRestartInterval)
      interval = Reader(segment.contents, "restart interval").word();
  }
  const Bytes header = segments.back().contents;
  read_scan(header, slots, *this);
  if (interval % shape.width != 0)
    throw Error("The JPEG restarts every ", interval, " samples, which is not whole rows of ",
                shape.width);
  shape.restart_rows = interval / shape.width;
  const Bytes scan = bytes.subspan(header.data() + header.size() - bytes.data());
  if (uint64_t{8} * scan.size() < uint64_t{shape.row_samples()} * shape.height)
    throw Error("The JPEG has only ", scan.size(), " bytes for ", shape.row_samples(), "x",
                shape.height, " samples");
  intervals = intervals_in(scan, (shape.height + rows_in_interval() - 1) / rows_in_interval());
}

}  // namespace bayerpacked::raw::jpeg
