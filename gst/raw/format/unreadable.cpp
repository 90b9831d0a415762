// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/format/unreadable.h"

#include <array>

#include "raw/format/letters.h"

namespace bayerpacked::raw {
namespace {

struct Unreadable {
  std::string_view kind;
  std::string_view names;
  std::string_view mark{};  // part of every longer name, whatever its order and prefix
};

constexpr auto kUnreadable = std::to_array<Unreadable>({
    {"an interleaved stereo pair of grey pictures", "Y8I Y12I Y16I"},
    {"Renesas CRU data with 20-bit samples", "CR20", "CRU20"},
    {"PiSP data compressed in mode 2", "PC2B PC2G PC2R PC2M", "PISP_COMP2"},
    {"10-bit Bayer compressed to 8 bits by A-law", "aBA8 aGA8 aRA8", "ALAW8"},
    {"10-bit Bayer compressed to 8 bits by DPCM", "bBA8 bGA8 BD10 bRA8", "DPCM8"},
    {"4-bit or 6-bit grey", "Y4 Y04 Y6 Y06"},
    {"9-bit grey", "gray9le gray9be"},
    {"floating-point grey", "grayf32le grayf32be"},
});

}  // namespace

std::optional<std::string_view> unreadable_kind(std::string_view name) {
  const std::string upper = upper_case(name);
  for (const auto& [kind, names, mark] : kUnreadable) {
    if (!mark.empty() && upper.find(mark) != std::string::npos)
      return kind;
    for (const std::string& known : words_of(upper_case(names))) {
      if (upper == known || upper == "V4L2_PIX_FMT_" + known)
        return kind;
    }
  }
  return std::nullopt;
}

}  // namespace bayerpacked::raw
