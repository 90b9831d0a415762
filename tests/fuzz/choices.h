// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <fuzzer/FuzzedDataProvider.h>

#include "support/oracle.h"

namespace test {

class Choices : public FuzzedDataProvider {
 public:
  using FuzzedDataProvider::FuzzedDataProvider;

  template <typename T>
  T one_of(const std::vector<T>& list) {
    return list[ConsumeIntegralInRange<size_t>(0, list.size() - 1)];
  }

  // Mostly up to `usual`, so that frames get converted, but now and then anything at all.
  uint32_t number(uint32_t usual) {
    return ConsumeIntegralInRange<uint32_t>(0,
                                            ConsumeIntegral<uint8_t>() < 248 ? usual : INT32_MAX);
  }
  uint32_t seldom(uint32_t usual) { return ConsumeIntegral<uint8_t>() < 192 ? 0 : number(usual); }

  std::string format() {
    const std::string layout = one_of(all_layouts());
    return one_of(orders_of(layout)) + layout;
  }
};

}  // namespace test
