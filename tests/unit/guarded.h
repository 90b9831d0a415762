// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <span>

#include "support/oracle.h"
#include "support/test.h"

namespace test {

// Memory between two pages that fault, so that one byte too far in either direction kills the test.
class Guarded {
 public:
  Guarded()
      : mapping_(static_cast<uint8_t*>(
            mmap(nullptr, kBytes + 2 * page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))) {
    CHECK(mprotect(mapping_ + page_, kBytes, PROT_READ | PROT_WRITE) == 0);
  }
  Guarded(const Guarded&) = delete;
  Guarded& operator=(const Guarded&) = delete;
  ~Guarded() { munmap(mapping_, kBytes + 2 * page_); }

  std::span<uint8_t> place(const Bytes& bytes, bool at_end) {
    CHECK(bytes.size() <= kBytes);
    uint8_t* start = mapping_ + page_ + (at_end ? kBytes - bytes.size() : 0);
    std::copy(bytes.begin(), bytes.end(), start);
    return {start, bytes.size()};
  }

 private:
  static constexpr size_t kBytes = size_t{1} << 20;

  size_t page_ = sysconf(_SC_PAGESIZE);
  uint8_t* mapping_;
};

}  // namespace test
