// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "raw/simd/config.h"

#include <hwy/targets.h>

#include <numeric>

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
  const int64_t all = std::accumulate(targets.begin(), targets.end(), int64_t{0}, std::bit_or());
  for (const int64_t target : targets) {
    // With the lesser ones, as on a real CPU, since a kernel may leave the widest out.
    hwy::SetSupportedTargetsForTest(all & -target);
    hwy::GetChosenTarget().Update(all & -target);
    body(Path::fastest);
  }
  hwy::SetSupportedTargetsForTest(all);
  hwy::GetChosenTarget().Update(all);
#endif
}

}  // namespace test
