// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/format/names.h"

#include <algorithm>
#include <array>
#include <random>
#include <set>

#include "support/oracle.h"
#include "support/test.h"

namespace test {
namespace {

namespace raw = bayerpacked::raw;

constexpr uint32_t kBigEndian = 1U << 31;

std::string error_for(const std::string& typed) {
  return error_of([&] { raw::parse_format(typed); });
}

std::string fourcc_meanings(std::string code, uint32_t flag = 0) {
  code.resize(4, ' ');
  std::vector<std::string> names;
  for (const raw::Format format :
       raw::formats_with_fourcc(code[0] | code[1] << 8 | code[2] << 16 | code[3] << 24 | flag))
    names.push_back(format.name());
  return raw::joined(names);
}

TEST(the_table_has_every_layout_and_order) {
  std::vector<std::string> expected;
  for (const std::string& layout : all_layouts()) {
    for (const std::string& order : orders_of(layout))
      expected.push_back(order + layout);
  }
  std::vector<std::string> names;
  for (const raw::Format format : raw::formats()) {
    names.push_back(format.name());
    CHECK(raw::parse_format(format.name()) == format);
  }
  std::sort(expected.begin(), expected.end());
  std::sort(names.begin(), names.end());
  CHECK_EQ(names, expected);
}

TEST(fourccs_name_their_formats) {
  const std::vector<std::pair<std::string, std::string>> rows{
      {"10p", "pBAA pGAA pgAA pRAA Y10P"},     {"12p", "pBCC pGCC pgCC pRCC Y12P"},
      {"14p", "pBEE pGEE pgEE pREE Y14P"},     {"", "MBB8 MBG8 MBg8 MBR8"},
      {"10lsb", "MBBA MBGA MBgA MBRA"},        {"12lsb", "MBBC MBGC MBgC MBRC"},
      {"14lsb", "MBBE MBGE MBgE MBRE"},        {"8fg", "MFB8 MFG8 MFg8 MFR8"},
      {"10fg", "MFBA MFGA MFgA MFRA"},         {"12fg", "MFBC MFGC MFgC MFRC"},
      {"14fg", "MFBE MFGE MFgE MFRE"},         {"10ipu3", "ip3b ip3g ip3G ip3r ip3y"},
      {"16pisp1", "PC1B PC1g PC1G PC1R PC1M"}, {"", "BA81 GBRG GRBG RGGB GREY"},
      {"10le", "BG10 GB10 BA10 RG10 Y10"},     {"12le", "BG12 GB12 BA12 RG12 Y12"},
      {"14le", "BG14 GB14 GR14 RG14 Y14"},     {"16le", "BYR2 GB16 GR16 RG16 Y16"}};
  for (const auto& [layout, codes] : rows) {
    for (size_t i = 0; 5 * i < codes.size(); i++) {
      const std::string code = context() = codes.substr(5 * i, 4);
      CHECK_EQ(fourcc_meanings(code), orders_of(layout).at(i) + layout);
      CHECK_EQ(raw::parse_format(code).name(), orders_of(layout).at(i) + layout);
    }
  }
  CHECK_EQ(fourcc_meanings("Y10B"), "y10msb");
  CHECK_EQ(fourcc_meanings("CR12"), "bggr12cru, gbrg12cru, grbg12cru, rggb12cru, y12cru");
  CHECK_EQ(fourcc_meanings("YUYV"), "");
  CHECK_EQ(fourcc_meanings("praa"), "");
}

TEST(bit_31_makes_a_fourcc_big_endian) {
  CHECK_EQ(fourcc_meanings("Y16", kBigEndian), "y16be");
  CHECK_EQ(fourcc_meanings("Y12", kBigEndian), "");
  CHECK_EQ(raw::fourcc_text(0xa0363159), "Y16-BE");
}

TEST(y012_has_its_bits_at_the_top_of_the_word) {
  CHECK_EQ(fourcc_meanings("Y012"), "y16le");
  CHECK_EQ(raw::parse_format("V4L2_PIX_FMT_Y012").name(), "y16le");
}

TEST(ffmpegs_names_are_understood) {
  for (const std::string order : {"bggr", "gbrg", "grbg", "rggb"}) {
    CHECK_EQ(raw::parse_format("bayer_" + order + "8").name(), order);
    for (const std::string layout : {"16le", "16be"})
      CHECK_EQ(raw::parse_format(text("bayer_", order, layout)).name(), order + layout);
  }
  for (const std::string& layout : plain_layouts())
    CHECK_EQ(raw::parse_format("gray" + layout).name(), "y" + layout);
}

TEST(other_peoples_spellings_are_understood) {
  const std::vector<std::pair<std::string, std::string>> spellings{
      {"V4L2_PIX_FMT_SGRBG14P", "grbg14p"},
      {"SRGGB12P", "rggb12p"},
      {"sbggr10p", "bggr10p"},
      {"V4L2_PIX_FMT_MTISP_SBGGR14F", "bggr14fg"},
      {"MTISP_SGBRG10", "gbrg10lsb"},
      {"V4L2_PIX_FMT_Y10BPACK", "y10msb"},
      {"IPU3_SGRBG10", "grbg10ipu3"},
      {"SRGGB10_CSI2P", "rggb10p"},
      {"R10_CSI2P", "y10p"},
      {"SRGGB10_IPU3", "rggb10ipu3"},
      {"RGGB_PISP_COMP1", "rggb16pisp1"},
      {"SGBRG8", "gbrg"},
      {"SRGGB12", "rggb12le"},
      {"BayerRG12p", "rggb12lsb"},
      {"BayerGR10p", "grbg10lsb"},
      {"Mono12p", "y12lsb"},
      {"BayerGB12Packed", "gbrg12gige"},
      {"mono12packed", "y12gige"},
      {"BayerBG8", "bggr"},
      {"rggb10m", "rggb10p"},
      {"rggb12sp", "rggb12lsb"},
      {"rggb16", "rggb16le"},
      {"RGGB10P", "rggb10p"},
      {"praa", "rggb10p"},
      {"mfbe", "bggr14fg"},
      {" 'pRAA'\n", "rggb10p"},
      {"Y10 ", "y10le"},
      {"GRAY16_BE", "y16be"},
      {"R14_CSI2P", "y14p"},
      {"R14", "y14le"},
      {"RG10P", "rggb10p"},
      {"GR12P", "grbg12p"},
      {"BA10P", "grbg10p"},
      {"Y16 -BE", "y16be"},
      {"SGBRG8_1X8", "gbrg"},
      {"y8", "y"}};
  for (const auto& [typed, name] : spellings)
    CHECK_EQ(raw::parse_format(typed).name(), name);
}

TEST(grey_caps_have_their_meanings_with_gstreamers_first) {
  std::string listed;
  for (const auto& [name, format] : raw::grey_caps_names()) {
    listed += text(name, "=", format.name(), " ");
    CHECK(raw::parse_format(name) == format);
  }
  CHECK_EQ(listed,
           "GRAY16_LE=y16le GRAY16_BE=y16be GRAY8=y GRAY10_LE32=y10le32 GRAY10=y10le GRAY10m=y10p "
           "GRAY10sp=y10lsb GRAY12=y12le GRAY12m=y12p GRAY12sp=y12lsb GRAY12p=y12gige "
           "GRAY10_LE16=y10le ");
}

TEST(a_doubtful_name_is_an_error_that_lists_its_meanings) {
  CHECK_SAYS(error_of([] { raw::parse_format("PGAA"); }), "PGAA", "gbrg10p", "grbg10p");
  CHECK_SAYS(error_of([] { raw::parse_format("CR10"); }), "CR10", "bggr10cru", "y10cru");
}

TEST(a_name_without_an_order_asks_for_one) {
  for (const std::string depth : {"10", "12", "14"}) {
    for (const std::string& order : orders_of("10p"))
      CHECK_SAYS(error_for("RAW" + depth), "order", text(order, depth, "p"));
  }
  CHECK_SAYS(error_for("raw16"), "order", "gbrg16le");
  CHECK_SAYS(error_for("10p"), "bggr10p, gbrg10p, grbg10p, rggb10p, y10p");
}

TEST(a_name_without_a_packing_asks_for_one) {
  CHECK_SAYS(error_for("SRGGB10_1X10"), "packing", "rggb10p", "rggb10le");
  CHECK_SAYS(error_for("MEDIA_BUS_FMT_SGRBG12_1X12"), "packing", "grbg12p", "grbg12le");
  CHECK_SAYS(error_for("Y10_1X10"), "packing", "y10p", "y10le");
  CHECK_SAYS(error_for("SBGGR16_1X16"), "packing", "bggr16le", "bggr16pisp1");
  // With a small p it may be short for GenICam's BayerRG12p.
  CHECK_SAYS(error_for("RG12p"), "packing", "rggb12p", "rggb12lsb");
  CHECK_SAYS(error_for("gray16"), "y16le", "y16be");
}

TEST(a_format_that_we_cannot_read_is_named_for_what_it_is) {
  const std::vector<std::pair<std::string, std::string>> kinds{
      {"Y8I Y12I Y16I V4L2_PIX_FMT_Y16I y12i", "stereo"},
      {"CR20 RAW_CRU20", "20-bit"},
      {"PC2B PC2g PC2G PC2R PC2M V4L2_PIX_FMT_PISP_COMP2_RGGB", "mode 2"},
      {"aBA8 aGA8 agA8 aRA8 SRGGB10ALAW8 MEDIA_BUS_FMT_SBGGR10_ALAW8_1X8", "A-law"},
      {"bBA8 bGA8 BD10 bRA8 V4L2_PIX_FMT_SGRBG10DPCM8", "DPCM"},
      {"gray9le", "9-bit"}};
  for (const auto& [names, kind] : kinds) {
    std::istringstream in(names);
    for (std::string name; in >> name;)
      CHECK_SAYS(error_for(name), name, kind, "do not read");
  }
}

// Our formats' names in an error, after its echo of what was typed.
std::vector<std::string> formats_hinted(const std::string& error) {
  static const std::set<std::string> ours = [] {
    std::set<std::string> names;
    for (const std::string& layout : all_layouts()) {
      for (const std::string& order : orders_of(layout))
        names.insert(order + layout);
    }
    return names;
  }();
  std::string hint = error.substr(error.find('"', error.find('"') + 1));
  std::replace_if(
      hint.begin(), hint.end(), [](char c) { return std::ispunct(c) && c != '_'; }, ' ');
  std::vector<std::string> names;
  std::istringstream in(hint);
  for (std::string word; in >> word;) {
    if (ours.contains(word))
      names.push_back(word);
  }
  return names;
}

std::string mutated(std::string part, std::mt19937& random) {
  constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyzBGPRY_-";
  for (size_t edits = random() % 3; edits > 0; edits--) {
    const size_t at = random() % (part.size() + 1);
    const size_t removed = random() % 2;
    const size_t added = random() % 2;
    part.replace(at, removed, added, kLetters[random() % kLetters.size()]);
  }
  return part;
}

TEST(a_hint_keeps_the_stated_order_depth_and_greyness) {
  struct Opening {
    std::string lead;  // may be mistyped
    std::string statement;
    std::string order;
  };
  const std::vector<Opening> openings{{"", "rggb", "rggb"},
                                      {"bayer_", "grbg", "grbg"},
                                      {"V4L2_PIX_FMT_S", "BGGR", "bggr"},
                                      {"S", "GBRG", "gbrg"},
                                      {"MTISP_S", "GRBG", "grbg"},
                                      {"", "BayerGB", "gbrg"},
                                      {"", "bayer_bg", "bggr"},
                                      {"", "RG", "rggb"},
                                      {"", "GR", "grbg"},
                                      {"", "gray", "y"},
                                      {"", "GREY", "y"},
                                      {"", "Mono", "y"},
                                      {"", "y", "y"},
                                      {"", "R", "y"},
                                      {"V4L2_PIX_FMT", "_Y", "y"}};
  const std::array endings{"",   "p",   "P",  "le",    "be",     "_LE", "_CSI2P", "_IPU3",
                           "fg", "lsb", "sp", "pisp1", "Packed", "cru", "gige",   "le32"};
  const std::array depths{8U, 10U, 10U, 11U, 12U, 12U, 14U, 16U, 20U};
  std::mt19937 random(1);
  size_t hints = 0;
  for (size_t turn = 0; turn < 1500; turn++) {
    const Opening& opening = openings[random() % openings.size()];
    const unsigned depth = depths[random() % depths.size()];
    std::string typed = opening.lead.empty() ? "" : mutated(opening.lead, random);
    typed += text(opening.statement, depth, mutated(endings[random() % endings.size()], random));
    const std::string error = error_for(context() = typed);
    CHECK(error.size() < 250);
    for (const std::string& name :
         error.empty() ? std::vector{raw::parse_format(typed).name()} : formats_hinted(error)) {
      CHECK_EQ(Name(name).order, opening.order);
      CHECK_EQ(Name(name).depth, depth);
      hints += error.empty() ? 0 : 1;
    }
  }
  CHECK(hints > 750);
}

TEST(a_hint_keeps_the_order_of_a_fourcc) {
  CHECK_EQ(raw::joined(formats_hinted(error_for("pgAAA"))), "grbg10p");
  const std::vector<std::string> hinted = formats_hinted(error_for("BA12_packed"));
  CHECK(!hinted.empty());
  for (const std::string& name : hinted)
    CHECK(name.starts_with("grbg12"));
}

TEST(a_name_like_none_of_ours_gets_no_hint) {
  for (const char* typed : {"YUYV", "NV12", "MJPG", "RGB888", "rggb11p", "mono_rggb10"})
    CHECK_EQ(raw::joined(formats_hinted(error_for(context() = typed))), "");
}

TEST(an_unknown_name_is_an_error_that_suggests_the_nearest) {
  CHECK_SAYS(error_of([] { raw::parse_format("SRGGB10_CSI2"); }), "\"SRGGB10_CSI2\"",
             "\"SRGGB10_CSI2P\"", "rggb10p");
  CHECK_SAYS(error_of([] { raw::parse_format("rggb14fgg"); }), "\"rggb14fg\"");
  CHECK_SAYS(raw::joined(formats_hinted(error_for("bayer_rggb12p"))), "rggb12p");
  CHECK_SAYS(error_of([] { raw::parse_format(""); }), "Unknown format");
  CHECK(error_of([] { raw::parse_format(std::string(1000000, 'x')); }).size() < 200);
}

}  // namespace
}  // namespace test
