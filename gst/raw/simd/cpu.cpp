// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/simd/cpu.h"

#include "raw/simd/config.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/simd/cpu.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

#if BAYERPACKED_VECTOR_TARGET
Cpu describe_cpu() {
  return {hwy::TargetName(HWY_TARGET),
          hwy::HWY_NAMESPACE::MaxLanes(hwy::HWY_NAMESPACE::ScalableTag<uint8_t>())};
}
#else
Cpu describe_cpu() { return {"scalar", 0}; }
#endif

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bayerpacked::raw::simd {

HWY_EXPORT(describe_cpu);

Cpu cpu() { return HWY_DYNAMIC_DISPATCH(describe_cpu)(); }

}  // namespace bayerpacked::raw::simd
#endif
