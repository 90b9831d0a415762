// SPDX-License-Identifier: LGPL-2.1-or-later
// The lossless encoders and decoders, against the stock bayer2rgb and ffmpeg.
#include "benchmarks/measure.h"
#include "support/dumps.h"
#include "support/picture_model.h"
#include "support/pipeline.h"

namespace bench {
namespace {

constexpr Size kSize = kTwelveMegapixels;

// A drawn scene with a sensor's noise, repeated. It takes about as many bits as a real frame.
test::Image scene() {
  constexpr size_t kSide = 512;
  const test::Image tile = test::through_camera(test::leaves(kSide, kSide, 1));
  test::Image image{tile.order, tile.depth, kSize.width, kSize.height, {}};
  for (size_t i = 0; i < kSize.pixels(); i++)
    image.samples.push_back(tile.at(i % kSize.width % kSide, i / kSize.width % kSide));
  return test::with_pedestal(image, 1, 16);
}

// Copies of the input take turns, so that no cache still holds it.
Task task_of(const std::string& launch, const std::string& caps, const test::Bytes& input,
             const std::string& output = "") {
  constexpr size_t kCopies = 4;
  auto rig = std::make_shared<test::Rig>(launch, "", output);
  if (!output.empty())
    rig->offer_pool(nullptr, 4 * kSize.pixels());
  rig->set_input_caps(caps);
  auto copies = std::make_shared<std::vector<test::Ref<GstBuffer>>>();
  for (size_t i = 0; i < kCopies; i++)
    copies->push_back(test::adopt(test::writable_buffer(input)));
  Task task = [rig, copies, turn = size_t{0}]() mutable {
    rig->pass(gst_buffer_ref(copies->at(turn++ % kCopies).get()));
  };
  task();
  return task;
}

// Less the time that it takes to copy the frame, which covers starting and reading.
void print_ffmpeg(const test::Image& image, double unit) {
  if (!test::adopt(g_find_program_in_path("ffmpeg")))
    return;
  const test::TemporaryFile input(image.laid_out("12le"));
  const test::TemporaryFile coded({});
  const auto time_of = [](const std::string& arguments) {
    return medians({[&] {
                     gint status = 1;
                     CHECK(g_spawn_command_line_sync(
                               ("ffmpeg -nostdin -v error -y -threads 1 " + arguments).c_str(),
                               nullptr, nullptr, &status, nullptr) &&
                           status == 0);
                   }},
                   1)[0];
  };
  // Neither takes a mosaic, so each colour gets a quarter of the picture. ljpeg takes only 8 bits.
  const std::string source =
      text("-f rawvideo -pix_fmt gray12le -s ", kSize.name(), " -i ", input.path(),
           " -threads 1 -vf il=l=d,transpose,il=l=d,transpose");
  for (const auto& [name, pixels] : {std::pair{"ffv1", "gray12le"}, {"ljpeg", "yuvj420p"}}) {
    const std::string from = text(source, " -pix_fmt ", pixels);
    const double encoding = time_of(text(from, " -c:v ", name, " -f nut ", coded.path())) -
                            time_of(from + " -f null -");
    const double decoding = time_of(text("-i ", coded.path(), " -f null -")) -
                            time_of(text("-f nut -i ", coded.path(), " -c copy -f null -"));
    const double bits = 8.0 * static_cast<double>(test::read_file(coded.path()).size()) /
                        static_cast<double>(kSize.pixels());
    print_row({text("ffmpeg's ", name, ", ", pixels), "", fixed(encoding / unit),
               fixed(decoding / unit), fixed(bits)});
  }
}

}  // namespace

void print_lossless() {
  const test::Image image = scene();
  const auto caps = [](const std::string& layout) {
    return test::bayer_caps("rggb" + layout, kSize.width, kSize.height);
  };
  const auto packed = [&](unsigned depth) {
    test::Image narrow = image;
    narrow.depth = depth;
    for (uint16_t& sample : narrow.samples)
      sample >>= image.depth - depth;
    const std::string words = text(depth, "le");
    return test::Rig("bayerpackedpack", caps(words), text("video/x-bayer,format=rggb", depth, "p"))
        .convert(narrow.laid_out(words));
  };
  const std::array frames{packed(10), packed(12)};
  std::vector<Task> tasks{
      task_of("bayer2rgb", caps(""), image.laid_out(""), "video/x-raw,format=BGRx")};
  std::vector<std::array<std::string, 2>> rows;
  const std::vector<std::array<std::string, 3>> codecs{
      {"bayerjpegenc", "bayerjpegdec", "image/jpeg"},
      {"bayerdngenc compression=lossless", "bayerdngdec", "image/x-adobe-dng"}};
  for (const auto& [encoder, decoder, media] : codecs) {
    for (const char* threads : {" n-threads=1", " n-threads=2"}) {
      if (!test::adopt(gst_element_factory_find(decoder.c_str())))
        continue;
      const test::Bytes file = test::Rig(encoder, caps("12p")).convert(frames[1]);
      tasks.insert(tasks.end(), {task_of(encoder + threads, caps("10p"), frames[0]),
                                 task_of(encoder + threads, caps("12p"), frames[1]),
                                 task_of(decoder + threads, media + ",framerate=25/1", file)});
      rows.push_back(
          {text("`", encoder, threads, "`"),
           fixed(8.0 * static_cast<double>(file.size()) / static_cast<double>(kSize.pixels()))});
    }
  }
  const std::vector<double> times = medians(tasks, 11);
  print_heading(text("Lossless coding at ", kSize.name(), ", over the ", fixed(times[0]),
                     " ms of the stock 8-bit bayer2rgb."),
                {"coder", "encoding 10p", "encoding 12p", "decoding 12 bits", "bits a pixel"});
  for (size_t row = 0, i = 1; row < rows.size(); row++, i += 3)
    print_row({rows[row][0], fixed(times[i] / times[0]), fixed(times[i + 1] / times[0]),
               fixed(times[i + 2] / times[0]), rows[row][1]});
  print_ffmpeg(image, times[0]);
}

}  // namespace bench
