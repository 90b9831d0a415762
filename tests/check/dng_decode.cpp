// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerdngdec, on files from the tests' own writer and from bayerdngenc.
#include <glib/gstdio.h>

#include "check/developing.h"
#include "released_folder.h"
#include "support/dng_writer.h"
#include "support/libraw.h"

namespace test {
namespace {

constexpr const char* kDng = "image/x-adobe-dng";

std::string decoding(const std::string& path) {
  return "filesrc blocksize=333 location=" + path + " ! bayerdngdec ";
}

std::string refusal_of(const Bytes& bytes) {
  const TemporaryFile file(bytes);
  return Pipeline(decoding(file.path())).error();
}

Image flat(const std::array<uint16_t, 4>& cell, size_t width = 32, size_t height = 24) {
  Image image{"rggb", 12, width, height, {}};
  for (size_t i = 0; i < width * height; i++)
    image.samples.push_back(cell.at(i / width % 2 * 2 + i % 2));
  return image;
}

std::string refusal_with(const TiffTags& tags, DngPlan plan = {}) {
  plan.image_tags = tags;
  return refusal_of(dng_of(flat({}), plan));
}

// In linear light, as only the file and `properties` say.
Bytes developed(const Bytes& bytes, const std::string& properties = "",
                const std::string& before = "") {
  const TemporaryFile file(bytes);
  Pipeline pipeline(text(decoding(file.path()), before,
                         "! bayerdevelop auto-levels=false transfer=linear ", properties, " ! ",
                         kRgbCaps));
  const Bytes picture = pipeline.rest().at(0);
  CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
  return picture;
}

void check_all(const Bytes& picture, size_t pixels, const Rgb& colour) {
  CHECK_EQ(picture.size(), 3 * pixels);
  for (size_t i = 0; i < pixels; i++)
    check_colour(rgb_at(picture, pixels, i, 0), colour);
}

class Folder {
 public:
  explicit Folder(const std::vector<Bytes>& files) : count_(files.size()) {
    for (size_t i = 0; i < count_; i++) {
      CHECK(g_file_set_contents(name(i).c_str(), reinterpret_cast<const char*>(files[i].data()),
                                std::ssize(files[i]), nullptr));
    }
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    for (size_t i = 0; i < count_; i++)
      g_remove(name(i).c_str());
    g_rmdir(path_.get());
  }

  [[nodiscard]] std::string decoding(const std::string& caps = "") const {
    return text("multifilesrc location=", path_.get(), "/%d ", caps, " ! queue ! bayerdngdec ");
  }

 private:
  [[nodiscard]] std::string name(size_t index) const { return text(path_.get(), "/", index); }

  Ref<gchar> path_ = adopt(g_dir_make_tmp(nullptr, nullptr));
  size_t count_;
};

// Bayer in plain strips or JPEG tiles. LibRaw 0.20 misplaces the rows of a tile that is wider than
// the image, or as many times narrower as it has components.
bool libraw_reads(const DngPlan& plan, size_t width) {
  if (plan.predictor == 0)
    return plan.tile_width == 0;
  return plan.tile_width != 0 && plan.tile_width <= width &&
         plan.components * plan.tile_width != width;
}

TEST(every_kind_of_file_gives_its_samples_as_libraw_reads_them) {
  std::mt19937 random(1);
  size_t compared = 0;
  for (unsigned turn = 0; turn < 270; turn++) {
    const unsigned depth = 8 + turn % 9;
    const DngPlan plan = random_plan(random, depth);
    const std::string order = std::array{"rggb", "bggr", "grbg", "gbrg", "y"}.at(turn % 5);
    const size_t width = plan.predictor == 0 ? 24 + random() % 40 : 24 + 4 * (random() % 10);
    Image image = random_image(order, depth, width, 24 + 2 * (random() % 20), turn);
    Bytes file = dng_of(image, plan);
    context() = text("turn ", turn);
    const Rig rig(text("bayerdngdec n-threads=", 1 + turn % 4), kDng);
    image.depth += depth % 2;
    const std::string layout = depth == 8 ? "" : text(image.depth, "le");
    CHECK_EQ(rig.convert(file), image.laid_out(layout));
    if (order != "y")
      CHECK_EQ(rig.output("format"), order + layout);
    if (order != "y" && libraw_reads(plan, width)) {
      CHECK_EQ(libraw_samples(*libraw_open(file)), image.samples);
      compared++;
    }
  }
  CHECK(compared > 80);
}

TEST(our_own_files_come_back_at_every_depth) {
  for (const unsigned depth : {8, 10, 12, 14, 16}) {
    for (const char* compression : {"none", "lossless"}) {
      const Image image = random_image("grbg", depth, 75, 41);
      const std::string layout = depth == 8 ? "" : text(depth, "le");
      const Rig rig(text("bayerdngenc compression=", compression, " ! bayerdngdec"),
                    bayer_caps("grbg" + layout, 75, 41));
      CHECK_EQ(rig.convert(image.laid_out(layout)), image.laid_out(layout));
      CHECK_EQ(rig.output("format"), "grbg" + layout);
    }
  }
}

TEST(released_files_open) {
  for (const char* name : {"/frame.dng", "/lossless.dng"}) {
    const std::string path = text(RELEASED_FOLDER, name);
    Pipeline pipeline(decoding(path));
    const Bytes frame = pipeline.rest().at(0);
    Bytes file = read_file(path);
    const size_t height = std::stoul(pipeline.output("height"));
    CHECK_EQ(decode(pipeline.output("format"), std::stoul(pipeline.output("width")), height,
                    frame.size() / height, frame)
                 .samples,
             libraw_samples(*libraw_open(file)));
  }
}

TEST(words_lose_nothing_whatever_their_tags_say) {
  Image image = flat({100, 200, 300, 400});
  const Rig rig("bayerdngdec", kDng);
  CHECK_EQ(rig.convert(dng_of(image, {.in_words = true, .image_tags = {{258, {kShort, {12}}}}})),
           words_of(image));
  image.samples.at(77) = 5000;
  const Bytes file = dng_of(image, {.in_words = true});
  image.depth = 14;
  CHECK_EQ(rig.convert(file), words_of(image));
  CHECK_EQ(rig.output("format"), "rggb14le");
}

// Its camera sees sRGB, with red at a half and blue at 0.8, and each site has its own black.
DngPlan coloured() {
  return {.behind_preview = true,
          .image_tags = {{50713, {kShort, {2, 2}}},
                         {50714, {kRational, {100, 200, 220, 300}}},
                         {50717, {kLong, {3200}}}},
          .shot_tags = {
              {50721,
               {kSignedRational,
                {1.6203, -0.7686, -0.2493, -0.9689, 1.8758, 0.0415, 0.0446, -0.1632, 0.8456}}},
              {50728, {kRational, {0.5, 1, 0.8}}}}};
}

// Shares of 0.3, 0.4 and 0.16 between those levels.
constexpr std::array<uint16_t, 4> kCell{1030, 1400, 1412, 764};

TEST(the_files_colour_is_used_unless_properties_say_otherwise) {
  const Bytes file = dng_of(flat(kCell), coloured());
  check_all(developed(file), 768, {0.6, 0.4, 0.2});
  check_all(developed(file, "white-balance=manual"), 768, {0.3, 0.4, 0.16});
  check_all(developed(file, "ccm=<0.0,0.0,1.0,0.0,1.0,0.0,1.0,0.0,0.0>"), 768, {0.2, 0.4, 0.6});
  check_all(developed(file, "black-level=0"), 768, {0.644, 0.439, 0.298});
  check_all(developed(file, "", "! bayerdngenc ! bayerdngdec "), 768, {0.6, 0.4, 0.2});
}

TEST(masked_borders_are_cropped_and_the_pattern_starts_within_them) {
  const Image inner = flat(kCell);
  Image stored{"rggb", 12, 40, 28, std::vector<uint16_t>(size_t{40} * 28)};
  for (size_t i = 0; i < inner.samples.size(); i++)
    stored.samples.at((i / 32 + 3) * 40 + i % 32 + 5) = inner.samples[i];
  DngPlan plan = coloured();
  plan.image_tags[50829] = {kLong, {3, 5, 27, 37}};
  const Bytes file = dng_of(stored, plan);
  const Rig rig("bayerdngdec", kDng);
  CHECK_EQ(rig.convert(file), words_of(stored));
  CHECK_EQ(rig.output("format"), "bggr12le");
  check_all(developed(file), 768, {0.6, 0.4, 0.2});
  check_all(developed(file, "! video/x-raw,width=32,height=24 ! identity"), 768, {0.6, 0.4, 0.2});
  check_all(developed(file, "crop-left=4"), size_t{28} * 24, {0.6, 0.4, 0.2});
  check_all(developed(file, "", "! bayerpackedunpack crop-left=9 "), size_t{28} * 24,
            {0.6, 0.4, 0.2});
  check_all(developed(file, "", "! bayerdngenc ! bayerdngdec "), 768, {0.6, 0.4, 0.2});
  check_all(developed(file, "", "! bayerdngenc crop-left=2 ! bayerdngdec "), 768, {0.6, 0.4, 0.2});
  CHECK_EQ(developed(file, "crop-masked=false").size(), 3 * 40 * 28);
}

TEST(a_linearisation_table_comes_before_the_levels) {
  DngPlan plan{
      .image_tags = {{50712, {kShort, {}}}, {50714, {kLong, {100}}}, {50717, {kLong, {10100}}}}};
  for (int code = 0; code < 1000; code++)
    plan.image_tags[50712].numbers.push_back(std::floor(code * code / 64.0));
  const Bytes file = dng_of({"y", 10, 32, 24, std::vector<uint16_t>(768, 400)}, plan);
  check_all(developed(file), 768, {0.24, 0.24, 0.24});
  check_all(developed(file, "", "! bayerpackedunpack "), 768, {0.24, 0.24, 0.24});
  check_all(developed(file, "", "! bayerdngenc ! bayerdngdec "), 768, {0.24, 0.24, 0.24});
}

TEST(tags_pass_through_a_file) {
  const TemporaryFile file(Rig("taginject tags=device-model=Box,image-orientation=rotate-90,"
                               "capturing-iso-speed=800 ! bayerdngenc",
                               caps_of(flat({})))
                               .convert(words_of(flat(kCell))));
  Pipeline pipeline(decoding(file.path()) + "name=decoder");
  CHECK_EQ(pipeline.rest().size(), 1);
  const Ref<GstPad> pad =
      adopt(gst_element_get_static_pad(pipeline.element("decoder").get(), "src"));
  const Ref<GstEvent> event = adopt(gst_pad_get_sticky_event(pad.get(), GST_EVENT_TAG, 0));
  GstTagList* tags = nullptr;
  gst_event_parse_tag(event.get(), &tags);
  CHECK_SAYS(adopt(gst_tag_list_to_string(tags)).get(), "device-model=(string)Box", "rotate-90",
             "capturing-iso-speed=(int)800");
}

TEST(a_sequence_has_times_and_skips_a_damaged_file) {
  const DngPlan plan{.shot_tags = {{51044, {kSignedRational, {50}}}}};
  const Bytes good = dng_of(flat(kCell), plan);
  const Folder folder({good, Bytes(good.begin(), good.end() - 99), dng_of(flat(kCell, 48), plan)});
  for (const auto& [caps, step] :
       {std::pair("", 20), std::pair("caps=image/x-adobe-dng,framerate=10/1", 100)}) {
    Pipeline pipeline(folder.decoding(caps));
    CHECK_EQ(GST_BUFFER_PTS(pipeline.next().get()), 0);
    CHECK_EQ(GST_BUFFER_PTS(pipeline.next().get()), 2 * GST_MSECOND * step);
    CHECK_EQ(pipeline.output("width"), "48");
    CHECK(!pipeline.next());
    CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "File 2", "cut short");
  }
  const Folder stills({dng_of(flat(kCell)), dng_of(flat(kCell))});
  Pipeline pipeline(stills.decoding());
  CHECK_EQ(pipeline.rest().size(), 2);
  CHECK_EQ(pipeline.output("framerate"), "0/1");
  const Folder bad({Bytes(50), Bytes(60)});
  CHECK_SAYS(Pipeline(bad.decoding()).error(), "None of the 2", "not a DNG");
}

TEST(other_kinds_are_named) {
  CHECK_SAYS(refusal_with({{259, {kShort, {52546}}}}), "JPEG XL");
  CHECK_SAYS(refusal_with({{259, {kShort, {34892}}}}), "lossy JPEG");
  CHECK_SAYS(refusal_with({{259, {kShort, {8}}}}), "deflate");
  CHECK_SAYS(refusal_with({{339, {kShort, {3}}}}), "floats");
  CHECK_SAYS(refusal_with({{262, {kShort, {34892}}}, {277, {kShort, {3}}}}), "demosaiced");
  CHECK_SAYS(refusal_with({{258, {kShort, {32}}}}), "32 bits");
  std::vector<double> colours(36, 1);
  colours[2] = 0;
  CHECK_SAYS(refusal_with({{33421, {kShort, {6, 6}}}, {33422, {kByte, colours}}}), "X-Trans");
  CHECK_SAYS(refusal_of(TiffWriter(true).finish({{256, {kLong, {1}}}})), "not a DNG, but a TIFF");
  CHECK_SAYS(refusal_of(random_bytes(5000, 1)), "not a DNG");
  CHECK_SAYS(refusal_of({}), "empty");
}

TEST(a_small_file_cannot_ask_for_much) {
  CHECK_SAYS(refusal_with({{256, {kLong, {30000}}}}), "need 720000 bytes");
  CHECK_SAYS(refusal_with({{257, {kLong, {4000000000}}}}), "4000000000");
  CHECK_SAYS(refusal_with({{257, {kLong, {1600}}},
                           {273, {kLong, std::vector<double>(100, 8)}},
                           {279, {kLong, std::vector<double>(100, 768)}}}),
             "share bytes");
  CHECK_SAYS(refusal_with({{256, {kLong, {64}}}}, {.predictor = 1}), "do not make a tile");
  CHECK_SAYS(refusal_with({{330, {kLong, {8}}}}, {.behind_preview = true}), "nest");
  CHECK_SAYS(refusal_of(from_hex("49492a0008000000000008000000")), "loop");
}

TEST(a_senseless_tag_is_a_warning) {
  const TemporaryFile file(dng_of(flat(kCell), {.image_tags = {{50714, {kLong, {9000}}}}}));
  Pipeline pipeline(decoding(file.path()));
  CHECK_EQ(pipeline.rest().at(0), words_of(flat(kCell)));
  CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "BlackLevel of 9000");
}

}  // namespace
}  // namespace test
