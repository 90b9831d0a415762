// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/plain_jpeg.h"

#include <map>

#include "support/test.h"

namespace test {
namespace {

struct Reader {
  unsigned word(size_t offset) const {
    return file.at(at + offset) << 8 | file.at(at + offset + 1);
  }

  int bit() {
    if (bits_left == 0) {
      byte = file.at(at++);
      CHECK(byte != 0xff || file.at(at++) == 0);
      bits_left = 8;
    }
    return byte >> --bits_left & 1;
  }

  int difference() {
    // Codes are kept with a 1 before them.
    int code = 1;
    while (!categories.contains(code)) {
      code = 2 * code + bit();
      CHECK(code < 1 << 17);
    }
    const unsigned category = categories[code];
    if (category == 0 || category == 16)
      return category == 0 ? 0 : 32768;
    int value = 0;
    for (unsigned i = 0; i < category; i++)
      value = 2 * value + bit();
    return value >= 1 << (category - 1) ? value : value - (1 << category) + 1;
  }

  void read_table() {
    size_t next = at + 21;
    for (int length = 1, code = 0; length <= 16; length++, code *= 2) {
      for (int i = 0; i < file.at(at + 4 + length); i++, code++) {
        CHECK(code + 1 < 1 << length);
        categories[1 << length | code] = file.at(next++);
      }
    }
  }

  void expect_marker(unsigned marker) {
    while (bits_left > 0)
      CHECK_EQ(bit(), 1);
    CHECK_EQ(word(0), marker);
    at += 2;
  }

  const Bytes& file;
  size_t at = 0;
  int byte = 0;
  int bits_left = 0;
  std::map<int, int> categories{};
};

}  // namespace

Image read_lossless_jpeg(const Bytes& file) {
  Reader reader{file};
  reader.expect_marker(0xffd8);
  Image image{"y", 0, 0, 0, {}};
  size_t interval = SIZE_MAX;
  int predictor = 0;
  for (; predictor == 0; reader.at += 2 + reader.word(2)) {
    if (reader.word(0) == 0xffc3)
      image = {"y", file.at(reader.at + 4), reader.word(7), reader.word(5), {}};
    else if (reader.word(0) == 0xffc4)
      reader.read_table();
    else if (reader.word(0) == 0xffdd)
      interval = reader.word(4);
    else if (reader.word(0) == 0xffda)
      predictor = file.at(reader.at + 7);
  }
  CHECK(predictor == 1 || predictor == 7);
  std::vector<uint16_t>& samples = image.samples;
  for (size_t i = 0; i < image.width * image.height; i++) {
    if (i > 0 && i % interval == 0)
      reader.expect_marker(0xffd0 + (i / interval - 1) % 8);
    int expected = 1 << (image.depth - 1);
    if (i % interval >= image.width && i % image.width == 0)
      expected = samples[i - image.width];
    else if (i % interval >= image.width && predictor == 7)
      expected = (samples[i - 1] + samples[i - image.width]) / 2;
    else if (i % interval > 0)
      expected = samples[i - 1];
    samples.push_back(expected + reader.difference());
  }
  reader.expect_marker(0xffd9);
  CHECK_EQ(reader.at, file.size());
  return image;
}

}  // namespace test
