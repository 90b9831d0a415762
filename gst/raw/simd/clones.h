// SPDX-License-Identifier: LGPL-2.1-or-later
// For plain loops that gain from AVX2's vectors or BMI2's shifts. The loader picks the copy.
#pragma once

#include <cstddef>

// Such a function must not throw, since GCC 12 takes for granted that it does not.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 && \
    !defined(__SANITIZE_THREAD__)
#define BAYERPACKED_CLONED [[gnu::target_clones("arch=x86-64-v3", "default"), gnu::flatten]]
#else
#define BAYERPACKED_CLONED
#endif
