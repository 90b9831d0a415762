// SPDX-License-Identifier: LGPL-2.1-or-later
// Any bytes and constraints give an error or an answer that keeps to them and can be played.
// With --write-seeds=FOLDER it writes a corpus to start from, and ends.
#include <algorithm>
#include <filesystem>
#include <fstream>

#include "fuzz/choices.h"
#include "fuzz/seeds.h"
#include "raw/format/names.h"
#include "raw/identify/label_check.h"
#include "support/field_dumps.h"
#include "support/test.h"

namespace test {
namespace {

namespace raw = bayerpacked::raw;

// An input is a plan for a dump, or if its last byte says so, a file and then these many choices.
constexpr uint8_t kLeastFileMark = 240;
constexpr size_t kChoicesAfterFile = 64;

// Random bytes are turned down at once, so the input is a picture with damage done to it.
Bytes damaged_dump(Choices& choose) {
  static const Photo kPhoto = leaves(160, 120, 1);
  DumpPlan plan{choose.format(), 2 + 2 * choose.ConsumeIntegralInRange<size_t>(0, 60),
                choose.ConsumeIntegralInRange<size_t>(1, 60)};
  plan.stride = plan.row_stride() + choose.ConsumeIntegralInRange<size_t>(0, 40);
  plan.frames = choose.ConsumeIntegralInRange<size_t>(1, 3);
  plan.extra_rows = choose.ConsumeIntegralInRange<size_t>(0, 5);
  plan.frame_header = choose.ConsumeIntegral<uint8_t>();
  plan.junk = choose.ConsumeBool();
  Bytes bytes = Dump(plan, kPhoto).bytes;
  for (int wound = choose.ConsumeIntegralInRange(0, 4); wound > 0; wound--) {
    const auto at = choose.ConsumeIntegralInRange<size_t>(0, bytes.size() - 1);
    std::fill_n(&bytes[at], choose.ConsumeIntegralInRange<size_t>(0, bytes.size() - at),
                choose.ConsumeIntegral<uint8_t>());
  }
  bytes.resize(bytes.size() - std::min<size_t>(bytes.size(), choose.seldom(3000)));
  bytes.shrink_to_fit();
  return bytes;
}

void identify(Choices& choose, const Bytes& bytes) {
  raw::Constraints given{.width = choose.seldom(130),
                         .height = choose.seldom(70),
                         .file{choose.seldom(300), choose.seldom(20000), choose.seldom(300), 0}};
  if (choose.ConsumeIntegral<uint8_t>() > 191)
    given.format = raw::parse_format(choose.format());
  const std::optional<uint64_t> length =
      choose.ConsumeBool() ? std::optional(bytes.size() + choose.seldom(100000)) : std::nullopt;
  error_of([&] {
    const raw::Identity found = raw::identify(bytes, length, given);
    CHECK(!given.format || found.frame.format == *given.format);
    CHECK(given.width == 0 || found.frame.width == given.width);
    CHECK(given.height == 0 || found.frame.height == given.height);
    CHECK(given.file.stride == 0 || found.file.stride == given.file.stride);
    CHECK(given.file.frame_size == 0 || found.file.frame_size == given.file.frame_size);
    if (given.width + given.height + given.file.stride + given.file.frame_size +
            given.file.frame_offset ==
        0)
      CHECK_EQ(error_of([&] { raw::plan_framing(found.frame, found.file, length); }), "");
  });
}

void check_label(Choices& choose, const Bytes& bytes) {
  error_of([&] {
    const raw::Frame label = raw::checked_frame(raw::parse_format(choose.format()),
                                                choose.number(130), choose.number(70));
    const size_t stride = label.row_bytes() + choose.seldom(40);
    const std::optional<raw::LabelVerdict> reading =
        raw::read_against_label(label, stride, choose.ConsumeBool(), bytes);
    CHECK(!reading || reading->contradicts_label || reading->stride >= label.row_bytes());
    const raw::Bytes following = raw::Bytes(bytes).subspan(
        std::min<uint64_t>(bytes.size(), uint64_t{stride} * label.height));
    CHECK(raw::FrameEnds(label, stride, bytes).extra_rows(following) <=
          following.size() / stride + 1);
  });
}

void write_seeds(const std::filesystem::path& folder) {
  constexpr size_t kLongestFile = 20000;  // the time of a run grows with it
  std::filesystem::create_directories(folder);
  const auto write = [&](const std::string& name, const Bytes& bytes) {
    std::ofstream file(folder / name, std::ios::binary);
    std::ranges::copy(bytes, std::ostreambuf_iterator(file));
    CHECK(file.flush().good());
  };
  const std::vector<Photo> photos{leaves(160, 120, 1), leaves(160, 120, 2)};
  for (const std::string& kind : field_kinds()) {
    // Of these, only the first rows would be left.
    if (kind == "large" || kind == "ordinary")
      continue;
    Bytes bytes = field_dump(kind, photos, 1, 0, 100).dump.bytes;
    bytes.resize(std::min(bytes.size(), kLongestFile));
    // Choices are read from the end. These constrain nothing, and give the true length.
    bytes.insert(bytes.end(), kChoicesAfterFile, 1);
    bytes.back() = kLeastFileMark;
    write(kind, bytes);
  }
  for (size_t index = 0; index < 20; index++)
    write(text("plan-", index), random_bytes(200, index));
}

}  // namespace
}  // namespace test

// NOLINTNEXTLINE(readability-non-const-parameter): as libFuzzer declares it
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  return test::write_seeds_if_asked(argc, argv, test::write_seeds);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  test::Choices choose(data, size);
  const test::Bytes bytes =
      choose.ConsumeIntegral<uint8_t>() < test::kLeastFileMark
          ? test::damaged_dump(choose)
          : test::Bytes(data, data + size - std::min(size, test::kChoicesAfterFile));
  test::identify(choose, bytes);
  test::check_label(choose, bytes);
  return 0;
}
