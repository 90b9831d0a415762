// SPDX-License-Identifier: LGPL-2.1-or-later
// Cold input, interleaved timing and Markdown tables.
#pragma once

#include <functional>

#include "support/rig.h"

namespace bench {

using test::text;

struct Size {
  size_t width;
  size_t height;

  [[nodiscard]] size_t pixels() const { return width * height; }
  [[nodiscard]] std::string name() const { return text(width, "x", height); }
};

constexpr Size kFullHd{1920, 1080};
constexpr Size kTwelveMegapixels{4056, 3040};

// The next stretch of a gigabyte of random bytes, so that no cache still holds it.
uint8_t* cold_bytes(size_t count);
GstBuffer* cold_buffer(size_t count, bool writable = false);

// Aligned to a cache line.
std::shared_ptr<uint8_t> aligned_bytes(size_t count);

using Task = std::function<void()>;

// A memcpy of cold bytes to one reused buffer, as an element writes to its pool.
Task copy_task(size_t bytes);

struct Setup {
  std::string launch = "bayerpackedunpack";
  std::string input;  // layouts
  std::string output = "16le";
  Size size = kTwelveMegapixels;
  size_t padding = 0;
  bool writable = false;

  [[nodiscard]] size_t input_bytes() const;
};

// Sends one cold frame through the element. Aborts unless it came out.
Task element_task(const Setup& setup);

// Runs `body` with Highway held to AVX2, unless the CPU has nothing wider.
void with_avx2_only(const std::function<void()>& body);

// Each task's median time in milliseconds. They take turns, so all see the same machine.
std::vector<double> medians(const std::vector<Task>& tasks, int rounds = 21);

std::string fixed(double value, int decimals = 2);
void print_heading(const std::string& title, const std::vector<std::string>& columns);
void print_row(const std::vector<std::string>& cells);

// The sections, by name.
void print_layouts();
void print_other_work();
void print_variants();
void print_levels();
void print_scaling();
void print_threads();
void print_chain();
void print_choices();
void print_develop();
void print_stats();
void print_lossless();
void print_stages();
void print_identify_speed();
// False if the folder has no pictures.
bool print_label_rates(const std::string& folder, unsigned seed);
bool print_quality(const std::string& folder);
bool print_balance(const std::string& folder, const std::string& tunings);
// FOLDER [SEED [COUNT [KIND [INDEX]]]]
bool print_identify_rate(std::vector<std::string> arguments);

}  // namespace bench
