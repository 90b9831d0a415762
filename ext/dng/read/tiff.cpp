// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/read/tiff.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <string_view>

namespace bayerpacked::dng {
namespace {

using namespace std::string_view_literals;

enum Type : uint8_t {
  kSignedByte = 6,
  kSignedShort = 8,
  kSignedLong = 9,
  kRational = 5,
  kSignedRational = 10,
  kFloat = 11,
  kDouble = 12,
};

// By TIFF's number for the type. 0 is none.
constexpr std::array<uint8_t, 14> kTypeBytes{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4};
constexpr size_t kEntryBytes = 12;
// Cameras write an image and a few previews and masks.
constexpr size_t kMostDirectories = 64;
constexpr Tag kSubDirectories{330, "SubIFDs"};

uint32_t word_in(raw::Bytes bytes, bool is_big_endian) {
  uint32_t word = 0;
  for (size_t i = 0; i < bytes.size(); i++)
    word = word << 8 | bytes[is_big_endian ? i : bytes.size() - 1 - i];
  return word;
}

raw::Bytes part_of(raw::Bytes file, uint64_t offset, uint64_t bytes, const char* what) {
  if (offset + bytes > file.size()) {
    throw raw::Error("The DNG is cut short or damaged: ", what, " needs ", bytes, " bytes at ",
                     offset, ", but the file has ", file.size());
  }
  return file.subspan(static_cast<size_t>(offset), static_cast<size_t>(bytes));
}

}  // namespace

void check_tiff_header(raw::Bytes start) {
  if (start.size() < kTiffHeaderBytes)
    throw raw::Error("This is not a DNG: it has only ", start.size(), " bytes");
  const std::string_view head(reinterpret_cast<const char*>(start.data()), kTiffHeaderBytes);
  if (head.starts_with("II*\0"sv) || head.starts_with("MM\0*"sv))
    return;
  if (head.starts_with("II+\0"sv) || head.starts_with("MM\0+"sv))
    throw Unsupported("This is a BigTIFF, and only DNGs with 32-bit offsets are read");
  if (head.starts_with("\xff\xd8\xff"))
    throw raw::Error("This is not a DNG, but a JPEG");
  if (head.starts_with("\x89PNG"))
    throw raw::Error("This is not a DNG, but a PNG");
  throw raw::Error("This is not a DNG: it has no TIFF header. For a dump, use bayerpackedparse");
}

size_t Field::size() const { return empty() ? 0 : bytes_.size() / kTypeBytes.at(type_); }

uint32_t Field::word_at(size_t offset, size_t bytes) const {
  return word_in(bytes_.subspan(offset, bytes), is_big_endian_);
}

double Field::number(size_t index) const {
  if (empty())
    throw raw::Error("The DNG lacks the tag ", tag_.name);
  if (index >= size())
    throw raw::Error("The DNG's ", tag_.name, " has ", size(), " values, but needs more");
  const size_t bytes = kTypeBytes.at(type_);
  const uint32_t first = word_at(index * bytes, std::min<size_t>(bytes, 4));
  const uint32_t second = bytes == 8 ? word_at(index * bytes + 4) : 0;
  const auto ratio = [](double over, double under) { return under != 0 ? over / under : NAN; };
  double value = first;
  if (type_ == kSignedByte || type_ == kSignedShort || type_ == kSignedLong)
    value = static_cast<int32_t>(first << (32 - 8 * bytes)) >> (32 - 8 * bytes);
  else if (type_ == kRational)
    value = ratio(first, second);
  else if (type_ == kSignedRational)
    value = ratio(static_cast<int32_t>(first), static_cast<int32_t>(second));
  else if (type_ == kFloat)
    value = std::bit_cast<float>(first);
  else if (type_ == kDouble)
    value = std::bit_cast<double>(is_big_endian_ ? uint64_t{first} << 32 | second
                                                 : uint64_t{second} << 32 | first);
  if (!std::isfinite(value))
    throw raw::Error("Value ", index + 1, " of the DNG's ", tag_.name, " is not a number");
  return value;
}

uint32_t Field::whole(size_t index) const {
  const double value = number(index);
  if (value < 0 || value > UINT32_MAX || value != std::floor(value))
    throw raw::Error("The DNG's ", tag_.name, " has ", value, ", but takes whole numbers from 0");
  return static_cast<uint32_t>(value);
}

std::optional<std::pair<int32_t, int32_t>> Field::positive_fraction() const {
  if (empty() || (type_ != kRational && type_ != kSignedRational))
    return std::nullopt;
  const std::pair terms(static_cast<int32_t>(word_at(0)), static_cast<int32_t>(word_at(4)));
  return terms.first > 0 && terms.second > 0 ? std::optional(terms) : std::nullopt;
}

std::string Field::text() const {
  return {bytes_.begin(), std::find(bytes_.begin(), bytes_.end(), 0)};
}

Directory::Directory(raw::Bytes file, uint32_t offset) : file_(file) {
  const uint32_t count = word_in(part_of(file, offset, 2, "a directory"), is_big_endian());
  entries_ = part_of(file, uint64_t{offset} + 2, count * kEntryBytes, "a directory");
}

Field Directory::operator[](Tag tag) const {
  for (size_t at = 0; at < entries_.size(); at += kEntryBytes) {
    const auto word = [&](size_t offset, size_t bytes) {
      return word_in(entries_.subspan(at + offset, bytes), is_big_endian());
    };
    if (word(0, 2) != tag.number)
      continue;
    const unsigned type = word(2, 2);
    if (type == 0 || type >= kTypeBytes.size())
      throw raw::Error("The DNG's ", tag.name, " has the unknown type ", type);
    const uint64_t bytes = uint64_t{word(4, 4)} * kTypeBytes.at(type);
    return {tag, type,
            bytes <= 4 ? entries_.subspan(at + 8, static_cast<size_t>(bytes))
                       : part_of(file_, word(8, 4), bytes, tag.name),
            is_big_endian()};
  }
  return {tag, 0, {}, false};
}

uint32_t Directory::next() const {
  const raw::Bytes rest = file_.subspan(entries_.data() + entries_.size() - file_.data());
  return rest.size() >= 4 ? word_in(rest.first(4), is_big_endian()) : 0;
}

std::vector<Directory> directories_of(raw::Bytes file) {
  check_tiff_header(file);
  std::vector<Directory> all;
  std::vector<uint32_t> offsets;
  const auto visit = [&](uint32_t offset) {
    if (std::find(offsets.begin(), offsets.end(), offset) != offsets.end())
      throw raw::Error("The DNG's directories loop: the one at ", offset, " is reached twice");
    if (all.size() == kMostDirectories)
      throw raw::Error("The DNG has more than ", kMostDirectories, " directories");
    offsets.push_back(offset);
    return all.emplace_back(file, offset);
  };
  for (uint32_t offset = word_in(file.subspan(4, 4), file[0] == 'M'); offset != 0;) {
    const Directory parent = visit(offset);
    const Field children = parent[kSubDirectories];
    for (size_t i = 0; i < children.size(); i++) {
      if (children.whole(i) != 0 && !visit(children.whole(i))[kSubDirectories].empty()) {
        throw raw::Error("The DNG's directories nest: the sub-directory at ", children.whole(i),
                         " has others of its own");
      }
    }
    offset = parent.next();
  }
  if (all.empty())
    throw raw::Error("The DNG has no directory, as if its writer had not finished");
  return all;
}

}  // namespace bayerpacked::dng
