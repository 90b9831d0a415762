// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/format/names.h"

#include <algorithm>
#include <array>

#include "support/oracle.h"
#include "support/test.h"

namespace test {
namespace {

namespace raw = bayerpacked::raw;

std::string fourcc_meanings(std::string code) {
  code.resize(4, ' ');
  std::vector<std::string> names;
  for (const raw::Format format :
       raw::formats_with_fourcc(code[0] | code[1] << 8 | code[2] << 16 | code[3] << 24))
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

TEST(an_unknown_name_is_an_error_that_suggests_the_nearest) {
  CHECK_SAYS(error_of([] { raw::parse_format("SRGGB10_CSI2"); }), "\"SRGGB10_CSI2\"",
             "\"SRGGB10_CSI2P\"", "rggb10p");
  CHECK_SAYS(error_of([] { raw::parse_format("rggb14fgg"); }), "\"rggb14fg\"");
  CHECK_SAYS(error_of([] { raw::parse_format(""); }), "Unknown format");
  CHECK(error_of([] { raw::parse_format(std::string(1000000, 'x')); }).size() < 200);
}

}  // namespace
}  // namespace test
