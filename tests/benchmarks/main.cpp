// SPDX-License-Identifier: LGPL-2.1-or-later
// bench [SECTION...], bench quality FOLDER or bench dumps FOLDER [...]: prints the manual's
// tables.
#include <algorithm>
#include <iostream>

#include "benchmarks/measure.h"
#include "raw/simd/cpu.h"
#include "support/plugins.h"

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  test::register_plugins();
  const std::vector<std::pair<std::string, void (*)()>> sections{
      {"layouts", bench::print_layouts},
      {"other", bench::print_other_work},
      {"chain", bench::print_chain},
      {"develop", bench::print_develop},
      {"stats", bench::print_stats},
      {"lossless", bench::print_lossless},
      {"stages", bench::print_stages},
      {"variants", bench::print_variants},
      {"levels", bench::print_levels},
      {"scaling", bench::print_scaling},
      {"threads", bench::print_threads},
      {"choices", bench::print_choices},
      {"identify", bench::print_identify_speed}};
  std::vector<std::string> wanted(argv + 1, argv + argc);
  if (wanted.empty())
    wanted = {"layouts", "chain", "develop"};

  std::cout << "Highway target " << bayerpacked::raw::simd::cpu().name << ", "
            << test::adopt(gst_version_string()).get() << "\n";
  if (wanted[0] == "quality")
    return bench::print_quality(wanted.size() > 1 ? wanted[1] : "") ? 0 : 2;
  if (wanted[0] == "balance")
    return bench::print_balance(wanted.size() > 1 ? wanted[1] : "",
                                wanted.size() > 2 ? wanted[2] : "")
               ? 0
               : 2;
  if (wanted[0] == "dumps")
    return bench::print_identify_rate({wanted.begin() + 1, wanted.end()}) ? 0 : 2;
  if (wanted[0] == "labels") {
    const unsigned seed = wanted.size() > 2 ? std::strtoul(wanted[2].c_str(), nullptr, 10) : 1;
    return bench::print_label_rates(wanted.size() > 1 ? wanted[1] : "", seed) ? 0 : 2;
  }
  for (const std::string& name : wanted) {
    bool known = false;
    for (const auto& [section, print] : sections) {
      if (name == section || name == "all") {
        print();
        known = true;
      }
    }
    if (!known) {
      std::cerr
          << "No section \"" << name
          << "\". There are: all, quality FOLDER, balance FOLDER [TUNINGS], dumps FOLDER [SEED "
             "[COUNT [KIND [INDEX]]]], labels FOLDER [SEED]";
      for (const auto& section : sections)
        std::cerr << ", " << section.first;
      std::cerr << "\n";
      return 2;
    }
  }
  return 0;
}
