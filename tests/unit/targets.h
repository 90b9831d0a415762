// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "raw/simd/config.h"

#include <hwy/targets.h>

#include "raw/rows/kernel.h"

namespace test {

// Calls body(path) for the scalar reference, and then with each of the CPU's targets chosen.
template <typename Body>
void for_every_target(const Body& body) {
  using bayerpacked::raw::Path;
  body(Path::scalar);
#if defined(HWY_COMPILE_ONLY_STATIC) || defined(BAYERPACKED_FINDS_NEON)
  body(Path::fastest);
#else
  static const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  for (const int64_t target : targets) {
    hwy::SetSupportedTargetsForTest(target);
    hwy::GetChosenTarget().Update(target);
    body(Path::fastest);
  }
  hwy::GetChosenTarget().Update(targets.front());
#endif
}

}  // namespace test
