// SPDX-License-Identifier: LGPL-2.1-or-later
#include "benchmarks/measure.h"

#include "raw/simd/config.h"

#include <hwy/targets.h>

#include <algorithm>
#include <chrono>
#include <cstring>
#include <iomanip>
#include <iostream>
#include <numeric>
#include <random>
#include <utility>

#include "raw/simd/cpu.h"

namespace bench {

uint8_t* cold_bytes(size_t count) {
  constexpr size_t kPage = 4096;
  static test::Bytes arena = test::random_bytes(size_t{1} << 30, 1);
  static const size_t first = kPage - reinterpret_cast<uintptr_t>(arena.data()) % kPage;
  static size_t next = first;
  if (next + count + kPage > arena.size())
    next = first;
  return &arena[std::exchange(next, next + (count / kPage + 1) * kPage)];
}

GstBuffer* cold_buffer(size_t count, bool writable) {
  return gst_buffer_new_wrapped_full(writable ? GstMemoryFlags{} : GST_MEMORY_FLAG_READONLY,
                                     cold_bytes(count), count, 0, count, nullptr, nullptr);
}

std::shared_ptr<uint8_t> aligned_bytes(size_t count) {
  return {static_cast<uint8_t*>(std::aligned_alloc(64, (count + 63) / 64 * 64)), std::free};
}

Task copy_task(size_t bytes) {
  return [target = aligned_bytes(bytes), bytes] {
    std::memcpy(target.get(), cold_bytes(bytes), bytes);
  };
}

size_t Setup::input_bytes() const {
  return (test::Name("rggb" + input).row_bytes(size.width) + padding) * size.height;
}

Task element_task(const Setup& setup) {
  std::string outputs;
  for (const char* order : {"bggr", "gbrg", "grbg", "rggb"})
    outputs += test::stock_caps(order, setup.output) + ";";
  auto rig = std::make_shared<test::Rig>(
      setup.launch, test::bayer_caps("rggb" + setup.input, setup.size.width, setup.size.height),
      outputs);
  Task task = [rig, bytes = setup.input_bytes(), writable = setup.writable] {
    rig->pass(cold_buffer(bytes, writable));
  };
  // The first frame chooses the kernel and fills the pool.
  task();
  return task;
}

void with_avx2_only(const std::function<void()>& body) {
  if (bayerpacked::raw::simd::cpu().vector_bytes <= 32)
    return;
  hwy::DisableTargets(HWY_AVX2 - 1);
  CHECK_EQ(bayerpacked::raw::simd::cpu().name, "AVX2");
  body();
  hwy::DisableTargets(0);
}

std::vector<double> medians(const std::vector<Task>& tasks, int rounds) {
  std::vector<std::vector<double>> times(tasks.size());
  std::vector<size_t> order(tasks.size());
  std::iota(order.begin(), order.end(), 0);
  std::mt19937 random(1);
  for (int round = 0; round < rounds; round++) {
    // In a fixed order, what one task leaves in the caches would always fall on the same other.
    std::shuffle(order.begin(), order.end(), random);
    for (const size_t i : order) {
      // Untimed, so that a task pays for writing back its own last output, not another's.
      tasks[i]();
      const auto start = std::chrono::steady_clock::now();
      tasks[i]();
      times[i].push_back(
          std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
              .count());
    }
  }
  std::vector<double> result;
  for (std::vector<double>& each : times) {
    std::sort(each.begin(), each.end());
    result.push_back(each[each.size() / 2]);
  }
  return result;
}

std::string fixed(double value, int decimals) {
  return text(std::fixed, std::setprecision(decimals), value);
}

void print_heading(const std::string& title, const std::vector<std::string>& columns) {
  std::cout << "\n" << title << "\n\n";
  print_row(columns);
  std::cout << "|---|";
  for (size_t i = 1; i < columns.size(); i++)
    std::cout << "--:|";
  std::cout << std::endl;
}

void print_row(const std::vector<std::string>& cells) {
  std::cout << "|";
  for (const std::string& cell : cells)
    std::cout << " " << cell << " |";
  std::cout << std::endl;
}

}  // namespace bench
