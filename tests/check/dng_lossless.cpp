// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerdngenc's compressed files and its packed input, as LibRaw reads them.
#include <algorithm>
#include <random>

#include "check/dng_files.h"
#include "released_folder.h"
#include "support/libraw.h"
#include "support/pipeline.h"

namespace test {
namespace {

constexpr const char* kLossless = "bayerdngenc compression=lossless";

std::vector<uint16_t> samples_in(Bytes file) { return libraw_samples(*libraw_open(file)); }

int64_t number_in(const Bytes& file, Tag tag) { return DngTags(file).integers(tag).at(0); }

// A slope with a little noise, which compresses.
Image slope(unsigned depth, size_t width = 96, size_t height = 70) {
  Image image{"rggb", depth, width, height, {}};
  const Bytes noise = random_bytes(width * height, depth);
  for (size_t i = 0; i < noise.size(); i++)
    image.samples.push_back((1 << (depth - 2)) + i % width + i % 2 * 30 + noise[i] % 8);
  return image;
}

std::string caps_for(const Image& image, const std::string& layout) {
  return bayer_caps(image.order + layout, image.width, image.height);
}

// Random bytes are noise that takes more room coded than plain.
TEST(noise_of_every_layout_and_any_size_reads_back) {
  std::mt19937 random(1);
  for (const std::string& layout : all_layouts()) {
    for (const std::string& order : orders_of(layout)) {
      // Full-G has only even widths.
      const size_t width = (22 + random() % 150) & (layout.ends_with("fg") ? ~1U : ~0U);
      const size_t height = 22 + random() % 120;
      const RandomFrame frame(order + layout, width, height, 6, random());
      for (const char* compression : {"none", "lossless"}) {
        context() = text(frame.format, " ", width, "x", height, " ", compression);
        const Rig rig(text("bayerdngenc check-label=false compression=", compression),
                      bayer_caps(frame.format, width, height));
        CHECK_EQ(samples_in(rig.convert(split_buffer(frame.bytes, 3))), frame.image.samples);
      }
    }
  }
}

TEST(every_arrangement_of_tiles_reads_back) {
  for (const char* format : {"grbg16le", "y"}) {
    for (const size_t width : {22, 31, 32, 33, 34, 48, 49, 63, 64, 65, 32767, 32768}) {
      for (const size_t height : {22, 33}) {
        context() = text(format, " ", width, "x", height);
        const RandomFrame frame(format, width, height);
        const Rig rig(kLossless, bayer_caps(frame.format, width, height));
        const Bytes file = rig.convert(frame.bytes);
        CHECK_EQ(number_in(file, Tag::compression), 7);
        CHECK_EQ(samples_in(file), frame.image.samples);
        // The pool's buffer was too small, and its next one must do as well.
        CHECK_EQ(samples_in(rig.convert(frame.bytes)), frame.image.samples);
      }
    }
  }
}

TEST(differences_of_half_the_range_read_back) {
  Image image = slope(16);
  for (size_t i = 0; i < image.samples.size(); i++)
    image.samples[i] = i / 2 % 2 * 32768 + 1;
  CHECK_EQ(samples_in(Rig(kLossless, caps_for(image, "16le")).convert(image.laid_out("16le"))),
           image.samples);
}

TEST(threads_do_not_change_the_bytes) {
  const RandomFrame frame("bggr10p", 204, 170);
  const std::string caps = bayer_caps(frame.format, 204, 170);
  const Bytes expected = Rig(kLossless, caps).convert(frame.bytes);
  for (const int threads : {2, 5, 32})
    CHECK_EQ(Rig(text(kLossless, " n-threads=", threads), caps).convert(frame.bytes), expected);
}

TEST(a_crop_can_move_while_playing) {
  const RandomFrame frame("rggb12p", 80, 60);
  for (const char* element : {"bayerdngenc", kLossless}) {
    context() = element;
    const Rig rig(text(element, " crop=<1,2,8,4>"), bayer_caps(frame.format, 80, 60));
    Bytes file = rig.convert(frame.bytes);
    CHECK_EQ(samples_in(file), frame.image.cropped(2, 4, 1, 8).samples);
    CHECK_EQ(libraw_open(file)->COLOR(0, 1), 0);
    rig.set("crop", "<5,4,4,2>");
    CHECK_EQ(samples_in(rig.convert(frame.bytes)), frame.image.cropped(4, 2, 5, 4).samples);
  }
}

TEST(the_input_properties_say_what_the_bytes_are) {
  const Image image = slope(10);
  for (const char* element : {"bayerdngenc", kLossless}) {
    context() = element;
    const Rig rig(text(element, " input-format=rggb10le sample-shift=6 stride=200"),
                  bayer_caps("bggr16le", image.width, image.height));
    CHECK_EQ(samples_in(rig.convert(image.laid_out("16le", 200))), image.samples);
  }
  const RandomFrame frame("rggb10p", 32, 32);
  CHECK_EQ(samples_in(
               Rig(kLossless, bayer_caps("rggb", 32, 32) + ",bpp=(string)10").convert(frame.bytes)),
           frame.image.samples);
}

TEST(zero_low_bits_cost_nothing) {
  const std::string launch = text(kLossless, " black-level=4096 red-gain=2 blue-gain=2");
  for (const unsigned depth : {10, 12, 14}) {
    context() = text(depth);
    const Image image = slope(depth);
    const std::string own = text(depth, "le");
    const Bytes file = Rig(launch, caps_for(image, "16le")).convert(image.laid_out("16le"));
    CHECK_EQ(file.size(), Rig(launch, caps_for(image, own)).convert(image.laid_out(own)).size());
    CHECK(file.size() < image.samples.size());
    CHECK_EQ(samples_in(file), image.samples);
    CHECK_EQ(DngTags(file).ratios(Tag::black_level).at(0), 1 << (depth - 4));
    CHECK_EQ(number_in(file, Tag::white_level), (1 << depth) - 1);
  }
}

TEST(behind_the_unpacker_even_a_black_frame_has_the_cameras_depth) {
  const Rig rig(text("bayerpackedunpack ! ", kLossless), bayer_caps("rggb12p", 32, 32));
  CHECK_EQ(number_in(rig.convert(Bytes(size_t{48} * 32)), Tag::bits_per_sample), 12);
}

TEST(one_sample_with_more_bits_deepens_the_rest_of_the_sequence) {
  const Image shallow = slope(10);
  Image words{"rggb", 16, shallow.width, shallow.height, shallow.samples};
  for (uint16_t& sample : words.samples)
    sample <<= 6;
  for (size_t y = 0; y < 4; y++) {
    context() = text("row ", y);
    Image deep = words;
    deep.samples.at(y * deep.width + 95) |= 1;
    const Rig rig(text(kLossless, " black-level=4096 n-threads=2"), caps_for(words, "16le"));
    CHECK_EQ(samples_in(rig.convert(words.laid_out("16le"))), shallow.samples);
    CHECK_EQ(samples_in(rig.convert(deep.laid_out("16le"))), deep.samples);
    const Bytes file = rig.convert(words.laid_out("16le"));
    CHECK_EQ(samples_in(file), words.samples);
    CHECK_EQ(DngTags(file).ratios(Tag::black_level).at(0), 4096);
  }
}

TEST(close_levels_keep_the_bits_that_part_them) {
  const Image image = slope(10);
  const Bytes file =
      Rig(text(kLossless, " black-level=4096 white-level=4120"), caps_for(image, "16le"))
          .convert(image.laid_out("16le"));
  CHECK_EQ(DngTags(file).ratios(Tag::black_level).at(0), 256);
  CHECK_EQ(number_in(file, Tag::white_level), 257);
}

TEST(the_linearisation_table_follows_the_dropped_bits) {
  const Image image = slope(12);
  const auto file_with = [&](const char* compression) {
    return Rig(text("bayerdngenc decompand=<0,0,16384,4096,65535,65535> compression=", compression),
               caps_for(image, "16le"))
        .convert(image.laid_out("16le"));
  };
  const Bytes file = file_with("lossless");
  CHECK_EQ(DngTags(file).integers(Tag::linearisation_table).size(), 4096);
  // LibRaw applies the table.
  CHECK_EQ(samples_in(file), samples_in(file_with("none")));
}

TEST(compression_keeps_every_other_tag) {
  const auto tags_with = [](const char* compression) {
    return DngTags(Rig(text("taginject tags=\"artist=A,capturing-iso-speed=800,"
                            "capturing-shutter-speed=1/50\" ! bayerdngenc compression=",
                            compression),
                       scene_caps())
                       .convert(flat_scene()));
  };
  const DngTags plain = tags_with("none");
  const DngTags coded = tags_with("lossless");
  CHECK(plain.has(Tag::time_codes));
  constexpr std::array<uint16_t, 5> kOfStorage{258, 259, 273, 278, 279};
  for (unsigned number = 0; number <= UINT16_MAX; number++) {
    const auto tag = static_cast<Tag>(number);
    if (plain.has(tag) && std::ranges::count(kOfStorage, number) == 0)
      CHECK_EQ(coded.listed(tag), plain.listed(tag));
  }
  CHECK_EQ(coded.exif().listed(Tag::exposure_time), plain.exif().listed(Tag::exposure_time));
}

TEST(the_kept_file_opens) {
  CHECK_EQ(samples_in(read_file(RELEASED_FOLDER "/lossless.dng")),
           decode("rggb12le", 64, 48, 128, read_file(RELEASED_FOLDER "/frame.rggb12le"))
               .cropped(0, 0, 0, 6)
               .samples);
}

}  // namespace
}  // namespace test
