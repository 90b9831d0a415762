// SPDX-License-Identifier: LGPL-2.1-or-later
// The table in docs/formats.md must be the code's own. A failure prints the one to paste in.
#include <array>
#include <fstream>

#include "raw/format/names.h"
#include "support/test.h"

namespace test {
namespace {

namespace raw = bayerpacked::raw;

std::string cell(const std::vector<std::string>& names) {
  std::string list;
  for (const std::string& name : names)
    list += text("`", name, "` ");
  return text("| ", list);
}

// One Bayer row for a layout, with every order's fourcc and RGGB's names, and one for mono.
std::string row_for(raw::Format format) {
  const raw::Layout& layout = *format.layout;
  std::vector<std::string> fourccs;
  for (size_t set = 0; set < raw::fourccs_of(format).size(); set++) {
    for (const raw::Format each : raw::formats()) {
      if (each.layout != &layout || each.is_mono() != format.is_mono())
        continue;
      if (const std::string fourcc = raw::fourccs_of(each).at(set);
          fourccs.empty() || fourccs.back() != fourcc)
        fourccs.push_back(fourcc);
    }
  }
  return text(cell({format.name()}), cell(fourccs), cell(raw::names_in(layout.v4l2, format.order)),
              cell(raw::names_in(layout.libcamera, format.order)),
              cell(raw::names_in(layout.genicam, format.order)), "| ",
              std::array{"document", "other implementation", "real capture"}.at(
                  static_cast<size_t>(layout.evidence)),
              " |\n");
}

TEST(the_manual_has_the_codes_table) {
  std::string table =
      "| ours | fourccs | V4L2 | libcamera | GenICam | checked against "
      "|\n|---|---|---|---|---|---|\n";
  for (const raw::Format format : raw::formats()) {
    if (format.order == raw::Order::rggb || format.is_mono())
      table += row_for(format);
  }
  const std::string manual = text(std::ifstream(FORMATS_PAGE).rdbuf());
  if (manual.find(table + "\n") == std::string::npos)
    fail(__FILE__, __LINE__, "docs/formats.md must have:\n" + table);
}

}  // namespace
}  // namespace test
