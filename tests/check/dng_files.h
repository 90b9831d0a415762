// SPDX-License-Identifier: LGPL-2.1-or-later
// Frames for bayerdngenc, and its files' tags, read as TIFF 6.0 lays them out and without libtiff.
#pragma once

#include <cmath>
#include <map>

#include "support/rig.h"

namespace test {

constexpr size_t kSceneSide = 32;

inline std::string scene_caps(const std::string& rate = "25/1") {
  return text("video/x-bayer,format=rggb12le,width=", kSceneSide, ",height=", kSceneSide,
              ",framerate=", rate);
}

inline Bytes flat_scene(int red = 500, int green = 1000, int blue = 800) {
  Image image{"rggb", 12, kSceneSide, kSceneSide, {}};
  for (size_t i = 0; i < kSceneSide * kSceneSide; i++)
    image.samples.push_back(std::array{red, green, blue}.at(i % 2 + i / kSceneSide % 2));
  return image.laid_out("12le");
}

inline void start_new_stream(const Rig& rig) {
  CHECK(gst_harness_push_event(rig.harness(), gst_event_new_stream_start("another")));
  rig.set_input_caps(scene_caps());
}

// With no stream-start after it, so that the change of state alone has to do the forgetting.
inline void restart(const Rig& rig) {
  gst_element_set_state(rig.element(), GST_STATE_READY);
  gst_element_set_state(rig.element(), GST_STATE_PLAYING);
  rig.set_input_caps(scene_caps());
}

enum class Tag : uint16_t {
  bits_per_sample = 258,
  compression = 259,
  orientation = 274,
  artist = 315,
  exposure_time = 33434,
  exif = 34665,
  photographic_sensitivity = 34855,
  iso_speed = 34867,
  linearisation_table = 50712,
  black_level = 50714,
  white_level = 50717,
  color_matrix = 50721,
  as_shot_neutral = 50728,
  time_codes = 51043,
  frame_rate = 51044,
};

class DngTags {
 public:
  enum Type : uint16_t { kByte = 1, kAscii, kShort, kLong, kRational, kSignedRational = 10 };

  explicit DngTags(Bytes file) : file_(std::move(file)) { read_directory(integer_at(4, 4)); }

  [[nodiscard]] bool has(Tag tag) const { return entries_.contains(tag); }
  [[nodiscard]] DngTags exif() const {
    DngTags inner = *this;
    inner.read_directory(integers(Tag::exif).at(0));
    return inner;
  }
  [[nodiscard]] unsigned type(Tag tag) const { return entry(tag).type; }

  // A rational is two of these.
  [[nodiscard]] std::vector<int64_t> integers(Tag tag) const {
    const auto [type, count, field] = entry(tag);
    const size_t size = type == kShort ? 2 : type == kByte || type == kAscii ? 1 : 4;
    const size_t bytes = size * count * (type == kRational || type == kSignedRational ? 2 : 1);
    const size_t start = bytes <= 4 ? field : integer_at(field, 4);
    std::vector<int64_t> values;
    for (size_t at = start; at < start + bytes; at += size) {
      const int64_t value = integer_at(at, size);
      values.push_back(type == kSignedRational ? static_cast<int32_t>(value) : value);
    }
    return values;
  }
  [[nodiscard]] std::string listed(Tag tag) const {
    return bayerpacked::raw::joined(integers(tag));
  }
  [[nodiscard]] std::vector<double> ratios(Tag tag) const {
    const std::vector<int64_t> terms = integers(tag);
    std::vector<double> values;
    for (size_t i = 0; i < terms.size(); i += 2)
      values.push_back(static_cast<double>(terms[i]) / static_cast<double>(terms.at(i + 1)));
    return values;
  }
  [[nodiscard]] std::string string(Tag tag) const {
    const std::vector<int64_t> letters = integers(tag);
    CHECK_EQ(letters.back(), 0);
    return {letters.begin(), letters.end() - 1};
  }

 private:
  struct Entry {
    uint32_t type;
    uint32_t count;
    size_t field;
  };

  [[nodiscard]] uint32_t integer_at(size_t at, size_t size) const {
    uint32_t value = 0;
    for (size_t i = 0; i < size; i++)
      value |= uint32_t{file_.at(at + i)} << 8 * i;
    return value;
  }
  [[nodiscard]] Entry entry(Tag tag) const {
    if (!has(tag))
      fail(__FILE__, __LINE__, text("the file has no tag ", static_cast<int>(tag)));
    return entries_.at(tag);
  }
  void read_directory(size_t start) {
    entries_.clear();
    for (size_t i = 0; i < integer_at(start, 2); i++) {
      const size_t at = start + 2 + 12 * i;
      entries_[static_cast<Tag>(integer_at(at, 2))] = {integer_at(at + 2, 2), integer_at(at + 4, 4),
                                                       at + 8};
    }
  }

  Bytes file_;
  std::map<Tag, Entry> entries_;
};

}  // namespace test
