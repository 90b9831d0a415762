// SPDX-License-Identifier: LGPL-2.1-or-later
// Every value that does not fit ends in an element error that gives the numbers.
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <random>

#include "support/pipeline.h"

namespace test {
namespace {

std::vector<std::string> frame_takers() {
  std::vector<std::string> elements{"bayerpackedunpack", "bayerpackedpack", "bayerlevels",
                                    "bayerdevelop"};
#ifdef HAVE_BAYERDNG
  elements.emplace_back("bayerdngenc");
#endif
  return elements;
}

std::string small_caps() { return bayer_caps("rggb12le", 8, 4); }

TEST(sizes_past_the_limits) {
  for (const std::string& element : frame_takers()) {
    context() = element;
    CHECK_SAYS(Rig(element, bayer_caps("rggb12le", 32769, 2)).refusal(77), "32769x2", "32768");
    CHECK_SAYS(Rig(element, bayer_caps("rggb12le", 30000, 30000)).refusal(77), "900000000",
               "536870912");
    CHECK_SAYS(Rig(element, bayer_caps("rggb12le", G_MAXINT, G_MAXINT)).refusal(77),
               "2147483647x2147483647");
    CHECK_SAYS(Rig(element, "video/x-bayer,format=rggb,height=4").refusal(77), "integer width");
  }
}

TEST(a_tiny_buffer_with_a_huge_label_allocates_nothing) {
  // Sanitizers need terabytes of address space, so there the peak of resident memory must do.
#ifndef SANITIZED
  const rlimit cap{rlim_t{2} << 30, rlim_t{2} << 30};
  CHECK_EQ(setrlimit(RLIMIT_AS, &cap), 0);
#endif
  std::vector<std::unique_ptr<Rig>> alive;
  for (const std::string& element : frame_takers()) {
    // Three frames of 800 MB would be over the cap.
    for (int i = 0; i < 3; i++) {
      alive.push_back(std::make_unique<Rig>(element, bayer_caps("rggb12le", 20000, 20000)));
      CHECK_SAYS(alive.back()->refusal(77), "77 bytes", "800000000");
    }
  }
  const TemporaryFile file(Bytes(77));
  CHECK_SAYS(
      Pipeline("filesrc location=" + file.path() +
               " ! bayerpackedparse format=pRAA width=20000 height=20000 ! bayerpackedunpack")
          .error(),
      "77 bytes", "500000000");
  rusage usage{};
  CHECK_EQ(getrusage(RUSAGE_SELF, &usage), 0);
  CHECK(usage.ru_maxrss < 400000);
}

TEST(sizes_whose_bytes_would_wrap_32_bits) {
  // Each is 2^32 bytes, or a few more.
  for (const std::string& element : frame_takers()) {
    context() = element;
    CHECK_SAYS(Rig(element, bayer_caps("rggb12le", 8, 4097) + ",stride=1048576").refusal(16),
               "4294967312", "2147483647");
  }
  CHECK_SAYS(Rig("bayerdevelop", bayer_caps("rggb", 32768, 16384), "video/x-raw,format=RGBA64_LE")
                 .refusal(77),
             "32768", "2147483647");
  const TemporaryFile file(Bytes(77));
  const auto refusal = [&](const std::string& properties) {
    return Pipeline("filesrc location=" + file.path() + " ! bayerpackedparse " + properties)
        .error();
  };
  CHECK_SAYS(refusal("format=rggb width=8 height=4097 stride=1048576"), "4294967304");
  CHECK_SAYS(refusal("format=rggb width=8 height=2 file-offset=4294967296"), "4294967296");
  CHECK_SAYS(refusal("format=MFBE width=32768 height=16384"), "77 bytes", "1409286144");
}

// Leaves less than 256 MiB of address space. False where an emulator or a sanitizer prevents it.
bool use_up_address_space() {
#ifndef SANITIZED
  constexpr size_t kPiece = 32 << 20;
  const rlimit cap{rlim_t{3} << 30, rlim_t{3} << 30};
  CHECK_EQ(setrlimit(RLIMIT_AS, &cap), 0);
  std::vector<void*> pieces(129);
  for (size_t i = 0; i < pieces.size(); i++) {
    pieces[i] = mmap(nullptr, kPiece, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pieces[i] == MAP_FAILED) {
      for (void* piece : std::span(pieces).first(i).last(6))
        munmap(piece, kPiece);
      return true;
    }
  }
#endif
  return false;
}

TEST(a_frame_that_memory_has_no_room_for_is_an_error) {
  const TemporaryFile file(Bytes(1));
  CHECK_EQ(truncate(file.path().c_str(), 400000000), 0);
  // Never written, so it takes no memory.
  const Ref<GstBuffer> input = adopt(gst_buffer_new_allocate(nullptr, 480000000, nullptr));
  if (!use_up_address_space())
    return;
  for (const std::string& element : frame_takers()) {
    context() = element;
    const char* format = element == "bayerpackedunpack" ? "rggb12p" : "rggb12be";
    CHECK_SAYS(Rig(element, bayer_caps(format, 20000, 12000)).refusal(gst_buffer_ref(input.get())),
               "no memory for a frame of");
  }
  CHECK_SAYS(Pipeline("filesrc location=" + file.path() +
                      " ! bayerpackedparse format=rggb width=20000 height=20000")
                 .error(),
             "no memory", "400000000");
}

TEST(a_frame_too_large_to_identify_is_an_error) {
  if (!use_up_address_space())
    return;
  // A picture that goes on beyond 64 MiB, so that 256 MiB are asked for.
  const TemporaryFile file({});
  std::ofstream out(file.path(), std::ios::binary);
  std::mt19937 random(1);
  std::string row(12000, '\x80');
  for (size_t y = 0; y < 5800; y++) {
    for (char& sample : row)
      sample = static_cast<char>(
          std::clamp<int>(static_cast<uint8_t>(sample) + random() % 3 - 1, 16, 240));
    out << row;
  }
  out.close();
  CHECK_EQ(truncate(file.path().c_str(), 400000000), 0);
  // Thousands of small buffers would use up what is left by themselves, and GLib would abort.
  for (const char* between : {"", " blocksize=1048576 ! queue max-size-buffers=1"}) {
    CHECK_SAYS(
        Pipeline(text("filesrc location=", file.path(), between, " ! bayerpackedparse format=y"))
            .error(),
        "no memory");
  }
}

TEST(strides_in_caps) {
  for (const std::string& element : frame_takers()) {
    context() = element;
    CHECK_SAYS(Rig(element, small_caps() + ",stride=15").refusal(64), "15", "16 bytes");
    CHECK_SAYS(Rig(element, small_caps() + ",stride=-16").refusal(64), "-16");
    CHECK_SAYS(Rig(element, small_caps() + ",stride=17").refusal(64), "64", "67");
    CHECK_SAYS(Rig(element, small_caps() + ",stride=(uint)4294967295").refusal(64), "4294967295");
    CHECK_SAYS(Rig(element, small_caps() + ",stride=wide").refusal(64), "integer stride");
    CHECK_SAYS(Rig(element, small_caps()).refusal(size_t{0}), "0 bytes", "64");
  }
}

TEST(video_metas) {
  for (const std::string& element : frame_takers()) {
    context() = element;
    const auto refusal = [&](guint height, gint stride, gsize offset) {
      return Rig(element, small_caps())
          .refusal(with_video_meta(writable_buffer(Bytes(64)), 8, height, stride, offset));
    };
    CHECK_SAYS(refusal(4, -16, 48), "-16", "GstVideoMeta");
    CHECK_SAYS(refusal(4, 0, 0), "stride of 0");
    CHECK_SAYS(refusal(4, G_MAXINT, 0), "6442450957", "2147483647");
    CHECK_SAYS(refusal(4, 16, 1), "64", "65");
    CHECK_SAYS(refusal(4, 16, G_MAXSIZE), text(G_MAXSIZE));
    CHECK_SAYS(refusal(3, 16, 0), "8x3", "8x4");
  }
}

TEST(properties) {
  const auto refusal = [](const std::string& launch) {
    return Rig(launch, small_caps()).refusal(64);
  };
  CHECK_SAYS(refusal("bayerpackedunpack stride=15"), "15", "stride property", "16 bytes");
  CHECK_SAYS(refusal("bayerpackedunpack crop-left=5 crop-right=3"), "5 left", "3 right", "8x4");
  CHECK_SAYS(refusal("bayerpackedunpack crop-top=2147483647 crop-bottom=2147483647"),
             "2147483647 top");
  CHECK_SAYS(refusal("bayerpackedunpack sample-shift=5"), "5", "12-bit");
  CHECK_SAYS(refusal("bayerpackedunpack sample-shift=2 input-format=rggb12p"), "2", "rggb12p");
  CHECK_SAYS(refusal("bayerpackedunpack input-width=2147483647"), "2147483647x4");
  CHECK_SAYS(refusal("bayerpackedunpack input-width=7 input-format=MFBE"), "even", "7");
  CHECK_SAYS(refusal("bayerlevels black-level=65530"), "65530", "65520");
}

TEST(a_property_that_is_wrong_before_the_first_frame_stays_an_error_until_mended) {
  const Rig rig("bayerpackedunpack", small_caps());
  rig.set("crop-top", "4");
  CHECK_SAYS(rig.refusal(64), "4 top", "8x4");
  CHECK_SAYS(rig.refusal(64), "4 top", "8x4");
  rig.set("crop-top", "2");
  CHECK_EQ(rig.convert(Bytes(64)).size(), 32);
}

TEST(whole_pipelines_explain_themselves_rather_than_fail_to_link) {
  const std::string source =
      "videotestsrc ! video/x-raw,format=GRAY8,width=80,height=4 ! bayerpackedunpack ";
  CHECK_SAYS(Pipeline(source + "input-format=y10pp ! video/x-raw").error(), "\"y10pp\"",
             "\"y10p\"");
  CHECK_SAYS(Pipeline(source + "input-format=y10p crop-top=9 ! video/x-raw").error(), "9 top",
             "64x4");
}

TEST(output_that_downstream_cannot_have) {
  const auto refusal = [](size_t width, const std::string& output) {
    return Rig("bayerpackedpack", bayer_caps("rggb16le", width, 4), "video/x-bayer," + output)
        .refusal(64);
  };
  CHECK_SAYS(refusal(7, "format=rggb12fg"), "even", "7");
  CHECK_SAYS(refusal(8, "format=rggb12p,stride=11"), "11", "12 bytes");
  CHECK_SAYS(refusal(8, "format=rggb12p,stride=500000000"), "500000000", "4120");
}

}  // namespace
}  // namespace test
