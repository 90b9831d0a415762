// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/jpeg/encoder.h"

#include <algorithm>

#include "raw/contract.h"
#include "raw/simd/clones.h"

namespace bayerpacked::raw::jpeg {
namespace {

constexpr uint16_t kHalfWay = 32768;

unsigned category_of(uint16_t difference) {
  return std::bit_width(static_cast<unsigned>(std::abs(static_cast<int16_t>(difference))));
}

// The best lengths of at most kLongestQuickCode, by Larmore and Hirschberg's package-merge.
std::vector<unsigned> code_lengths(const std::vector<uint64_t>& weights) {
  struct Package {
    uint64_t weight;
    std::array<uint8_t, kLastCategory + 2> members;
  };
  std::vector<Package> list;
  for (unsigned round = 0; round < kLongestQuickCode; round++) {
    std::vector<Package> next;
    for (size_t i = 0; i < weights.size(); i++)
      next.emplace_back(Package{weights[i], {}}).members.at(i) = 1;
    for (size_t i = 0; i + 1 < list.size(); i += 2) {
      Package& both = next.emplace_back(Package{list[i].weight + list[i + 1].weight, {}});
      std::ranges::transform(list[i].members, list[i + 1].members, both.members.begin(),
                             std::plus());
    }
    std::ranges::stable_sort(next, {}, &Package::weight);
    list = std::move(next);
  }
  std::vector<unsigned> lengths(weights.size());
  for (const Package& package : std::span(list).first(2 * weights.size() - 2))
    std::transform(lengths.begin(), lengths.end(), package.members.begin(), lengths.begin(),
                   std::plus());
  return lengths;
}

struct Code {
  uint64_t bits;
  uint64_t length;
};

Code code_in(uint32_t entry) { return {entry >> 8, entry & 0xff}; }

Code operator+(Code first, Code second) {
  return {first.bits << (second.length & 63) | second.bits, first.length + second.length};
}

struct BitWriter {
  // Fewer than eight bits wait between calls, and all must fit a word.
  static constexpr uint64_t kLongestCode = 56;

  // It writes eight bytes, of which the whole ones stay.
  void add(Code code) {
    waiting = waiting + code;
    const uint64_t bytes = big_endian(waiting.bits << (-waiting.length & 63));
    std::memcpy(at, &bytes, sizeof(bytes));
    at += waiting.length / 8;
    waiting.length %= 8;
  }

  uint8_t* at;
  Code waiting{};
};

// Four codes nearly always fit one write. Eight are looked up before any is written, since some
// CPUs may not load past a store whose address is still unknown.
BAYERPACKED_CLONED BitWriter write_codes(const BitWriter& start,
                                         std::span<const uint16_t> differences,
                                         const uint32_t* entries) {
  BitWriter writer = start;
  const uint16_t* at = differences.data();
  const auto pair_at = [&](size_t i) {
    return code_in(entries[at[i]]) + code_in(entries[at[i + 1]]);
  };
  for (const uint16_t* end = at + differences.size() / 8 * 8; at < end; at += 8) {
    const Code first = pair_at(0) + pair_at(2);
    const Code second = pair_at(4) + pair_at(6);
    if (std::max(first.length, second.length) <= BitWriter::kLongestCode) [[likely]] {
      writer.add(first);
      writer.add(second);
    } else {
      for (size_t i = 0; i < 8; i += 2)
        writer.add(pair_at(i));
    }
  }
  for (const uint16_t difference : differences.last(differences.size() % 8))
    writer.add(code_in(entries[difference]));
  return writer;
}

// Of all but the first sample of each component. `above` is null for the predictor to the left.
BAYERPACKED_CLONED void take_differences(const uint16_t* row, const uint16_t* above, size_t step,
                                         size_t count, uint16_t* differences) {
  if (above == nullptr) {
    for (size_t x = step; x < count; x++)
      differences[x] = static_cast<uint16_t>(row[x] - row[x - step]);
    return;
  }
  // Their mean, rounded down, without a seventeenth bit.
  for (size_t x = step; x < count; x++) {
    const auto unlike = static_cast<uint16_t>(row[x - step] ^ above[x]);
    differences[x] = static_cast<uint16_t>(row[x] - (row[x - step] & above[x]) - (unlike >> 1));
  }
}

// A zero after each byte that would start a marker.
void append_stuffed(const uint8_t* from, const uint8_t* end, Output& out) {
  uint8_t* to = out.room_for(2 * (end - from));
  while (from < end) {
    const auto* found = static_cast<const uint8_t*>(std::memchr(from, kMarkerStart, end - from));
    const uint8_t* next = found != nullptr ? found + 1 : end;
    to = std::copy(from, next, to);
    if (found != nullptr)
      *to++ = 0;
    from = next;
  }
  out.commit(to);
}

void append_word(std::vector<uint8_t>& bytes, size_t word) {
  BAYERPACKED_EXPECT(word <= UINT16_MAX);
  bytes.push_back(static_cast<uint8_t>(word >> 8));
  bytes.push_back(static_cast<uint8_t>(word));
}

}  // namespace

uint8_t* Output::room_for(size_t count) {
  if (size_ + count > capacity_) {
    const size_t capacity = std::max(size_ + count, capacity_ + capacity_ / 2);
    auto larger = std::make_unique_for_overwrite<uint8_t[]>(capacity);
    std::copy_n(data_.get(), size_, larger.get());
    data_ = std::move(larger);
    capacity_ = capacity;
  }
  return data_.get() + size_;
}

void Output::append(std::span<const uint8_t> bytes) {
  commit(std::ranges::copy(bytes, room_for(bytes.size())).out);
}

void Output::append_marker(unsigned marker) {
  append(std::array<uint8_t, 2>{kMarkerStart, static_cast<uint8_t>(marker)});
}

void Output::append_segment(unsigned marker, std::span<const uint8_t> contents) {
  std::vector<uint8_t> length;
  append_word(length, contents.size() + 2);
  append_marker(marker);
  append(length);
  append(contents);
}

void CodeBook::fit(const Tally& tally, unsigned precision) {
  std::vector<uint64_t> weights;
  for (unsigned category = 0; category <= precision; category++)
    weights.push_back(tally.at(category) + 1);
  // No code may be all ones, so that one goes to a category that never occurs.
  weights.push_back(0);
  const std::vector<unsigned> lengths = code_lengths(weights);
  table_ = {};
  for (unsigned length = 1; length <= kLongestQuickCode; length++) {
    for (unsigned category = 0; category <= precision; category++) {
      if (lengths[category] == length) {
        table_.counts.at(length - 1)++;
        table_.categories.push_back(static_cast<uint8_t>(category));
      }
    }
  }
  table_.for_each_code([&](unsigned category, uint32_t code, unsigned length) {
    if (category == 0 || category == kLastCategory) {
      entries_[category == 0 ? 0 : kHalfWay] = code << 8 | length;
      return;
    }
    // A negative difference has the bits of its size, inverted.
    const uint32_t all = (1 << category) - 1;
    for (uint32_t size = all / 2 + 1; size <= all; size++) {
      entries_[size] = (code << category | size) << 8 | (length + category);
      entries_[65536 - size] = (code << category | (all - size)) << 8 | (length + category);
    }
  });
}

void write_headers(const Shape& shape, const CodeBook& book, Output& out) {
  const auto components = static_cast<uint8_t>(shape.components);
  std::vector<uint8_t> frame{static_cast<uint8_t>(shape.precision)};
  append_word(frame, shape.height);
  append_word(frame, shape.width);
  frame.push_back(components);
  std::vector<uint8_t> scan{components};
  for (uint8_t id = 0; id < components; id++) {
    constexpr uint8_t kNotSubsampled = 0x11;
    for (const uint8_t byte : {id, kNotSubsampled, uint8_t{0}})
      frame.push_back(byte);
    scan.push_back(id);
    scan.push_back(0);
  }
  scan.push_back(static_cast<uint8_t>(shape.predictor));
  append_word(scan, 0);
  std::vector<uint8_t> table{0};
  std::ranges::copy(book.table().counts, std::back_inserter(table));
  std::ranges::copy(book.table().categories, std::back_inserter(table));

  out.append_segment(kLosslessFrame, frame);
  out.append_segment(kHuffmanTables, table);
  if (shape.restart_rows != 0) {
    std::vector<uint8_t> interval;
    append_word(interval, shape.restart_rows * shape.width);
    out.append_segment(kRestartInterval, interval);
  }
  out.append_segment(kStartOfScan, scan);
}

std::span<const uint16_t> ScanWriter::read_row(const Shape& shape, const RowSource& source,
                                               size_t y, bool starts) {
  BAYERPACKED_EXPECT(shape.predictor == 1 || shape.predictor == 7);
  const size_t count = shape.row_samples();
  const size_t step = shape.components;
  std::swap(row_, above_);
  row_.resize(count + kRowSlack);
  differences_.resize(count);
  source(y, row_.data());
  const uint16_t* row = row_.data();
  const uint16_t* above = above_.data();
  uint16_t* differences = differences_.data();
  for (size_t x = 0; x < step; x++)
    differences[x] =
        static_cast<uint16_t>(row[x] - (starts ? 1 << (shape.precision - 1) : above[x]));
  take_differences(row, starts || shape.predictor == 1 ? nullptr : above, step, count, differences);
  return differences_;
}

void ScanWriter::tally(const Shape& shape, const RowSource& source, size_t rows, Tally& tally) {
  const size_t step = std::max<size_t>(shape.height / rows, 1);
  for (size_t y = step / 2; y < shape.height; y += step) {
    const bool needs_above = shape.predictor != 1 && y > 0;
    if (needs_above)
      read_row(shape, source, y - 1, true);
    for (const uint16_t difference : read_row(shape, source, y, !needs_above))
      tally[category_of(difference)]++;
  }
}

void ScanWriter::write(const Shape& shape, const CodeBook& book, const RowSource& source,
                       size_t first, size_t end, Output& out) {
  // A sample takes at most 24 bits.
  bits_.resize(3 * shape.row_samples() + 2 * sizeof(uint64_t));
  BitWriter writer{};
  uint16_t found = 0;
  for (size_t y = first; y < end; y++) {
    const std::span<const uint16_t> differences = read_row(shape, source, y, y == first);
    if (shape.precision == kLastCategory) {
      for (const uint16_t difference : differences)
        found |= difference == kHalfWay ? 1 : 0;
    }
    writer.at = bits_.data();
    writer = write_codes(writer, differences, book.entries());
    // The last byte is filled with ones.
    if (const uint64_t rest = 8 - writer.waiting.length; y + 1 == end && rest < 8)
      writer.add({(1U << rest) - 1, rest});
    append_stuffed(bits_.data(), writer.at, out);
  }
  used_last_category_ = found != 0;
}

}  // namespace bayerpacked::raw::jpeg
