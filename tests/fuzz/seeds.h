// SPDX-License-Identifier: LGPL-2.1-or-later
// For a target that makes its own corpus.
#pragma once

#include <cstdlib>
#include <string>

namespace test {

// With --write-seeds=FOLDER as the only argument, it calls write(FOLDER) and ends the program.
template <typename Write>
int write_seeds_if_asked(const int* argc, char*** argv, const Write& write) {
  constexpr std::string_view kOption = "--write-seeds=";
  if (*argc == 2 && std::string_view((*argv)[1]).starts_with(kOption)) {
    write((*argv)[1] + kOption.size());
    std::_Exit(0);
  }
  return 0;
}

}  // namespace test
