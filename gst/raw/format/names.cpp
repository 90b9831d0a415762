// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/format/names.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "raw/error.h"

namespace bayerpacked::raw {
namespace {

constexpr std::string_view kV4l2Prefix = "V4L2_PIX_FMT_";
constexpr size_t kLongestEcho = 80;

std::vector<std::string> words_of(std::string_view list) {
  std::vector<std::string> words;
  std::istringstream in{std::string(list)};
  for (std::string word; in >> word;)
    words.push_back(word);
  return words;
}

// Not toupper(): names must not depend on the locale.
std::string upper_case(std::string_view name) {
  std::string upper(name);
  for (char& letter : upper) {
    if (letter >= 'a' && letter <= 'z')
      letter = static_cast<char>(letter - 'a' + 'A');
  }
  return upper;
}

struct Alias {
  std::string name;
  Format format;
};

const std::vector<Alias>& aliases() {
  static const std::vector<Alias> all = [] {
    std::vector<Alias> list;
    for (const Format format : formats()) {
      const Layout& layout = *format.layout;
      for (const auto& names :
           {caps_names_of(format), fourccs_of(format), names_in(layout.v4l2, format.order),
            names_in(layout.libcamera, format.order), names_in(layout.genicam, format.order)}) {
        for (const std::string& name : names)
          list.push_back({name, format});
      }
      for (const std::string& name : names_in(layout.v4l2, format.order))
        list.push_back({text(kV4l2Prefix, name), format});
      if (layout.coding() == Coding::byte)
        list.push_back({format.name() + "8", format});
    }
    for (const auto& [name, format] : grey_caps_names())
      list.push_back({name, format});
    return list;
  }();
  return all;
}

template <typename Predicate>
std::vector<Format> formats_where(Predicate matches) {
  std::vector<Format> found;
  for (const Alias& alias : aliases()) {
    if (matches(alias.name) && std::find(found.begin(), found.end(), alias.format) == found.end())
      found.push_back(alias.format);
  }
  return found;
}

size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    size_t diagonal = row[0]++;
    for (size_t i = 1; i <= to.size(); i++) {
      const size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replaced, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

const Alias& nearest_alias(std::string_view name) {
  const std::string upper = upper_case(name);
  const Alias* nearest = &aliases().front();
  std::pair<size_t, size_t> least{SIZE_MAX, SIZE_MAX};
  for (const Alias& alias : aliases()) {
    const size_t extra_letters = name.size() - std::min(name.size(), alias.name.size());
    if (extra_letters > least.first)
      continue;
    const size_t in_any_case = edit_distance(upper, upper_case(alias.name));
    if (in_any_case > least.first)
      continue;
    const std::pair distance{in_any_case, edit_distance(name, alias.name)};
    if (distance < least) {
      least = distance;
      nearest = &alias;
    }
  }
  return *nearest;
}

std::string_view trimmed(std::string_view typed) {
  constexpr std::string_view kWrapping = " \t\r\n'\"";
  const size_t first = typed.find_first_not_of(kWrapping);
  if (first == std::string_view::npos)
    return {};
  return typed.substr(first, typed.find_last_not_of(kWrapping) - first + 1);
}

}  // namespace

std::vector<std::string> names_in(const Spelling& spelling, Order order) {
  if (order == Order::mono)
    return words_of(spelling.mono);
  const std::string letters = upper_case(order_name(order));
  std::vector<std::string> names = words_of(spelling.bayer);
  for (std::string& name : names) {
    if (const size_t at = name.find_first_of("%#"); at != std::string::npos)
      name.replace(at, 1, letters.substr(0, name[at] == '%' ? 4 : 2));
  }
  return names;
}

std::vector<std::string> fourccs_of(Format format) {
  if (format.is_mono())
    return words_of(format.layout->fourccs.mono);
  const std::vector<std::string> all = words_of(format.layout->fourccs.bayer);
  std::vector<std::string> fourccs;
  for (auto i = static_cast<size_t>(format.order); i < all.size(); i += 4)
    fourccs.push_back(all[i]);
  return fourccs;
}

std::string fourcc_text(uint32_t fourcc) {
  std::string letters;
  for (unsigned shift = 0; shift < 32; shift += 8) {
    const uint32_t letter = fourcc >> shift & 0xff;
    letters += letter >= ' ' && letter <= '~' ? static_cast<char>(letter) : '?';
  }
  return letters.substr(0, letters.find_last_not_of(' ') + 1);
}

std::vector<Format> formats_with_fourcc(uint32_t fourcc) {
  const std::string wanted = fourcc_text(fourcc);
  std::vector<Format> found;
  for (const Format format : formats()) {
    const std::vector<std::string> fourccs = fourccs_of(format);
    if (std::find(fourccs.begin(), fourccs.end(), wanted) != fourccs.end())
      found.push_back(format);
  }
  return found;
}

std::vector<std::string> caps_names_of(Format format) {
  std::vector<std::string> names{format.name()};
  if (!format.is_mono() && !format.layout->vendor_name.empty())
    names.push_back(text(order_name(format.order), format.layout->vendor_name));
  return names;
}

std::optional<Format> format_with_caps_name(std::string_view name) {
  static const auto by_name = [] {
    std::map<std::string, Format, std::less<>> map;
    for (const Format format : formats()) {
      for (const std::string& spelling : caps_names_of(format))
        map.emplace(spelling, format);
    }
    return map;
  }();
  const auto found = by_name.find(name);
  return found == by_name.end() ? std::nullopt : std::optional(found->second);
}

const std::vector<std::pair<std::string, Format>>& grey_caps_names() {
  const auto grey = [](std::string_view layout) {
    return Format{Order::mono, &layout_named(layout)};
  };
  static const std::vector<std::pair<std::string, Format>> all{{"GRAY16_LE", grey("16le")},
                                                               {"GRAY16_BE", grey("16be")},
                                                               {"GRAY8", grey("")},
                                                               {"GRAY10_LE32", grey("10le32")},
                                                               // tiscamera's
                                                               {"GRAY10", grey("10le")},
                                                               {"GRAY10m", grey("10p")},
                                                               {"GRAY10sp", grey("10lsb")},
                                                               {"GRAY12", grey("12le")},
                                                               {"GRAY12m", grey("12p")},
                                                               {"GRAY12sp", grey("12lsb")},
                                                               {"GRAY12p", grey("12gige")},
                                                               // GStreamer 1.26's
                                                               {"GRAY10_LE16", grey("10le")}};
  return all;
}

Format parse_format(std::string_view typed) {
  const std::string_view name = trimmed(typed).substr(0, kLongestEcho);
  const std::string upper = upper_case(name);
  std::vector<Format> found =
      formats_where([&](const std::string& alias) { return alias == name; });
  if (found.empty())
    found = formats_where([&](const std::string& alias) { return upper_case(alias) == upper; });
  if (found.size() == 1)
    return found.front();

  if (found.empty()) {
    const Alias& nearest = nearest_alias(name);
    const std::string ours = nearest.format.name();
    throw Error("Unknown format \"", name, "\"; the nearest is \"", nearest.name, "\"",
                nearest.name == ours ? "" : text(" (", ours, ")"));
  }
  std::vector<std::string> meanings;
  meanings.reserve(found.size());
  for (const Format format : found)
    meanings.push_back(format.name());
  throw Error("Format \"", name, "\" is ambiguous; name one of ", joined(meanings));
}

}  // namespace bayerpacked::raw
