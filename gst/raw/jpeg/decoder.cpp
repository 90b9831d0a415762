// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/jpeg/decoder.h"

#include <algorithm>

#include "raw/error.h"
#include "raw/simd/clones.h"

namespace bayerpacked::raw::jpeg {
namespace {

constexpr size_t kLanes = 4;
// A quick code, and the first bit after it, which is the difference's sign.
constexpr unsigned kIndexBits = kLongestQuickCode + 1;
// A code of 16 bits, and 15 more.
constexpr size_t kMostBytesOfSample = 4;

// Samples that are read before anybody asks whether all their codes were quick.
constexpr size_t kQuickRun = 64;

// By the next kIndexBits: 0 if the code is not quick, or else kIsCode and in the low byte the
// length of the code with its bits. Those as a number, plus the entry's top half, are the
// difference.
constexpr uint32_t kIsCode = 256;
using QuickTable = std::array<uint32_t, 1 << kIndexBits>;

uint32_t entry_for(unsigned category, uint32_t code, unsigned length, bool starts_with_one) {
  const unsigned bits = category % kLastCategory;
  const uint32_t offset = category == kLastCategory ? 32768
                          : starts_with_one         ? 0
                                                    : 1 - (1U << bits);
  return (offset - (code << bits)) << 16 | kIsCode | (length + bits);
}

void fill(QuickTable& quick, const HuffmanTable& table) {
  quick.fill(0);
  table.for_each_code([&](unsigned category, uint32_t code, unsigned length) {
    if (length > kLongestQuickCode)
      return;
    const size_t half = size_t{1} << (kIndexBits - length - 1);
    for (const size_t sign : {0, 1})
      std::fill_n(&quick[(2 * code + sign) * half], half,
                  entry_for(category, code, length, sign == 1));
  });
}

// At least 57 bits from there on.
uint64_t bits_at(const uint8_t* bytes, uint64_t position) {
  uint64_t word = 0;
  std::memcpy(&word, bytes + position / 8, sizeof(word));
  return big_endian(word) << position % 8;
}

uint16_t difference_in(uint64_t bits, uint32_t entry) {
  return static_cast<uint16_t>((bits >> (-entry & 63)) + (entry >> 16));
}

[[gnu::noinline]] uint32_t slow_entry(const HuffmanTable& table, uint64_t bits) {
  uint32_t entry = 0;
  table.for_each_code([&](unsigned category, uint32_t code, unsigned length) {
    if (bits >> (64 - length) == code)
      entry = entry_for(category, code, length, (bits >> (63 - length) & 1) != 0);
  });
  if (entry == 0)
    throw Error("The JPEG is damaged: its Huffman table has no code for the bits ", std::hex,
                bits >> 48);
  return entry;
}

}  // namespace

// One piece that is being decoded.
struct Decoder::Lane {
  void start(const Piece& piece);
  void read_slowly(size_t first, size_t end);
  void finish_row(const RowSink& sink);

  std::array<QuickTable, kMostComponents> quick;
  const Stream* stream = nullptr;
  size_t index = 0;
  size_t first_row = 0;
  size_t y = 0;
  size_t end_row = 0;
  std::vector<uint8_t> bytes;  // without the stuffed zeros, and with room to overrun a row
  uint64_t position = 0;       // in bits
  uint64_t end_position = 0;
  std::vector<uint16_t> row;  // differences, and then samples
  std::vector<uint16_t> above;
  std::vector<uint16_t> scaled;
};

void Decoder::Lane::start(const Piece& piece) {
  const Shape& shape = piece.stream->shape;
  // With one component, the second table serves every other sample.
  for (size_t i = 0; stream != piece.stream && i < std::max<size_t>(shape.components, 2); i++)
    fill(quick.at(i), piece.stream->tables.at(i % shape.components));
  stream = piece.stream;
  y = first_row = piece.interval * stream->rows_in_interval();
  end_row = std::min(y + stream->rows_in_interval(), shape.height);
  row.resize(shape.row_samples());
  above.resize(shape.row_samples());

  const std::span<const uint8_t> stuffed = stream->intervals.at(piece.interval);
  bytes.resize(std::max(bytes.size(),
                        stuffed.size() + kMostBytesOfSample * row.size() + 2 * sizeof(uint64_t)));
  uint8_t* to = bytes.data();
  for (const uint8_t *from = stuffed.data(), *end = from + stuffed.size(); from < end;) {
    const auto* found = static_cast<const uint8_t*>(std::memchr(from, kMarkerStart, end - from));
    to = std::copy(from, found != nullptr ? found + 1 : end, to);
    from = found != nullptr && end - found > 2 ? found + 2 : end;
  }
  position = 0;
  end_position = uint64_t{8} * (to - bytes.data());
}

void Decoder::Lane::read_slowly(size_t first, size_t end) {
  const size_t components = stream->shape.components;
  for (size_t x = first, component = first % components; x < end; x++) {
    const uint64_t bits = bits_at(bytes.data(), position);
    uint32_t entry = quick[component][bits >> (64 - kIndexBits)];
    if (entry == 0)
      entry = slow_entry(stream->tables[component], bits);
    row[x] = difference_in(bits, entry);
    position += entry & 0xff;
    component = component + 1 == components ? 0 : component + 1;
  }
}

void Decoder::Lane::finish_row(const RowSink& sink) {
  if (position > end_position)
    throw Error("The JPEG is cut short or damaged: its bytes end in row ", y, " of ",
                stream->shape.height);
  uint16_t bits = 0;
  for (const uint16_t sample : row)
    bits |= sample;
  const unsigned shift = stream->point_transform;
  if (bits >> (stream->shape.precision - shift) != 0)
    throw Error("The JPEG is damaged: row ", y, " has samples of more than ",
                stream->shape.precision, " bits");
  if (shift != 0) {
    scaled.resize(row.size());
    std::ranges::transform(row, scaled.begin(),
                           [shift](uint16_t sample) { return sample << shift; });
  }
  sink(index, y++, shift != 0 ? scaled : row);
  std::swap(row, above);
}

namespace {

using Lane = Decoder::Lane;

// An even number of samples from each lane, which has one or two components. Returns false, and
// leaves the lanes where they were, if a code was not quick.
template <size_t kCount>
BAYERPACKED_CLONED bool read_quickly(Lane* lanes, size_t first, size_t end) {
  std::array<uint64_t, kCount> positions;
  for (size_t i = 0; i < kCount; i++)
    positions[i] = lanes[i].position;
  uint32_t all = kIsCode;
  for (size_t x = first; x < end; x += 2) {
#pragma GCC unroll 4
    for (size_t i = 0; i < kCount; i++) {
      Lane& lane = lanes[i];
      const uint64_t bits = bits_at(lane.bytes.data(), positions[i]);
      const uint32_t even = lane.quick[0][bits >> (64 - kIndexBits)];
      const uint64_t rest = bits << (even & 63);
      const uint32_t odd = lane.quick[1][rest >> (64 - kIndexBits)];
      all &= even & odd;
      uint16_t* row = lane.row.data();
      row[x] = difference_in(bits, even);
      row[x + 1] = difference_in(rest, odd);
      positions[i] += static_cast<uint8_t>(even + odd);
    }
  }
  for (size_t i = 0; all != 0 && i < kCount; i++)
    lanes[i].position = positions[i];
  return all != 0;
}

template <size_t kCount>
void read_differences(Lane* lanes) {
  const size_t count = lanes[0].row.size();
  for (size_t first = 0; first < count; first += kQuickRun) {
    const size_t end = std::min(first + kQuickRun, count);
    if (lanes[0].stream->shape.components <= 2 && end % 2 == 0 &&
        read_quickly<kCount>(lanes, first, end))
      continue;
    for (size_t i = 0; i < kCount; i++)
      lanes[i].read_slowly(first, end);
  }
}

// T.81's table H.1.
template <unsigned kPredictor>
int predicted(int left, int above, int corner) {
  return std::array{left,
                    above,
                    corner,
                    left + above - corner,
                    left + ((above - corner) >> 1),
                    above + ((left - corner) >> 1),
                    (left + above) >> 1}[kPredictor - 1];
}

// Each sample waits for the one before, so the lanes take turns here too.
template <size_t kCount, unsigned kPredictor>
void add_predictions(Lane* lanes, bool starts) {
  const Stream& stream = *lanes[0].stream;
  const size_t step = stream.shape.components;
  const size_t count = lanes[0].row.size();
  for (size_t component = 0; component < step; component++) {
    std::array<uint16_t*, kCount> rows;
    std::array<const uint16_t*, kCount> aboves;
    std::array<uint16_t, kCount> lefts;
    for (size_t i = 0; i < kCount; i++) {
      rows[i] = lanes[i].row.data();
      aboves[i] = lanes[i].above.data();
      const int middle =
          1 << (lanes[i].stream->shape.precision - lanes[i].stream->point_transform - 1);
      lefts[i] = rows[i][component] =
          static_cast<uint16_t>(rows[i][component] + (starts ? middle : aboves[i][component]));
    }
    for (size_t x = component + step; x < count; x += step) {
#pragma GCC unroll 4
      for (size_t i = 0; i < kCount; i++) {
        lefts[i] = static_cast<uint16_t>(
            rows[i][x] + predicted<kPredictor>(lefts[i], aboves[i][x], aboves[i][x - step]));
        rows[i][x] = lefts[i];
      }
    }
  }
}

template <size_t kCount>
void decode_rows(Lane* lanes, size_t rows, const RowSink& sink) {
  constexpr std::array kAdders{add_predictions<kCount, 1>, add_predictions<kCount, 2>,
                               add_predictions<kCount, 3>, add_predictions<kCount, 4>,
                               add_predictions<kCount, 5>, add_predictions<kCount, 6>,
                               add_predictions<kCount, 7>};
  for (size_t row = 0; row < rows; row++) {
    read_differences<kCount>(lanes);
    const bool starts = lanes[0].y == lanes[0].first_row;
    kAdders.at(starts ? 0 : lanes[0].stream->shape.predictor - 1)(lanes, starts);
    for (size_t i = 0; i < kCount; i++)
      lanes[i].finish_row(sink);
  }
}

bool have_one_shape(std::span<const Piece> pieces) {
  return std::ranges::all_of(pieces, [&first = pieces[0].stream->shape](const Piece& piece) {
    const Shape& shape = piece.stream->shape;
    return shape.width == first.width && shape.components == first.components &&
           shape.predictor == first.predictor;
  });
}

}  // namespace

Decoder::Decoder() : lanes_(std::make_unique<Lane[]>(kLanes)) {}
Decoder::Decoder(Decoder&&) noexcept = default;
Decoder::~Decoder() = default;

void Decoder::decode(std::span<const Piece> pieces, const RowSink& sink) {
  // A new stream may have an old one's address.
  for (size_t i = 0; i < kLanes; i++)
    lanes_[i].stream = nullptr;
  for (size_t next = 0; next < pieces.size();) {
    const bool fills_lanes =
        next + kLanes <= pieces.size() && have_one_shape(pieces.subspan(next, kLanes));
    const std::span lanes(lanes_.get(), fills_lanes ? kLanes : 1);
    size_t rows = SIZE_MAX;
    for (Lane& lane : lanes) {
      lane.index = next;
      lane.start(pieces[next++]);
      rows = std::min(rows, lane.end_row - lane.y);
    }
    if (fills_lanes)
      decode_rows<kLanes>(lanes.data(), rows, sink);
    for (Lane& lane : lanes)
      decode_rows<1>(&lane, lane.end_row - lane.y, sink);
  }
}

}  // namespace bayerpacked::raw::jpeg
