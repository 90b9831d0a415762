// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerdevelop with any geometry, properties and tuning file: an error that explains itself, or the
// picture that the same samples give unpacked, on one thread.
#include "fuzz/choices.h"
#include "fuzz/gstreamer.h"
#include "support/pipeline.h"

namespace test {
namespace {

std::string numbers(Choices& choose, int count, double least, double most) {
  std::string list;
  for (int i = 0; i < count; i++)
    list += text(i == 0 ? "" : ",", std::fixed, choose.ConsumeFloatingPointInRange(least, most));
  return list;
}

// Of the right shape, with any numbers, and now and then a few bytes of anything put in.
std::string tuning(Choices& choose) {
  std::string json = text(R"({"rpi.black_level":{"black_level":)", choose.number(9000),
                          R"(},"rpi.awb":{"ct_curve":[)");
  for (uint32_t left = 1 + choose.number(3) % 9; left > 0; left--)
    json += text(100 + choose.number(9000), ",", numbers(choose, 2, 0.06, 3), left > 1 ? "," : "");
  json += text(R"(]},"rpi.ccm":{"ccms":[{"ct":3000,"ccm":[)", numbers(choose, 9, -3, 3),
               R"(]},{"ct":)", 100 + choose.number(9000), R"(,"ccm":[1,0,0,0,1,0,0,0,1]}]}})");
  if (choose.seldom(1) != 0)
    json.insert(choose.number(300) % json.size(), choose.ConsumeRandomLengthString(8));
  return json;
}

std::string look(Choices& choose) {
  std::string properties =
      text(" method=", choose.number(1) % 2, " binning=", 1 << choose.number(2) % 3,
           " transfer=", choose.number(1) % 2, " auto-levels=", choose.ConsumeBool());
  const std::vector<std::string> extras{
      text(" black-level=", choose.number(9000) % 65536),
      text(" white-level=", 65535 - choose.number(65534) % 65535),
      text(" exposure=", numbers(choose, 1, -10, 10), " freeze=", choose.ConsumeBool()),
      text(" black-levels=<", choose.number(9000) % 65536, ",4000,", choose.number(9000) % 65536,
           ">"),
      text(" white-balance=", choose.number(5) % 6, " temperature=",
           1500 + choose.number(9000) % 18000, " grey-region=<", choose.number(9) % 99, ",",
           choose.number(9) % 99, ",", choose.number(20) % 99, ",", choose.number(9) % 99, ">"),
      " enhance=true",
      text(" denoise=", numbers(choose, 1, 0, 4), " sharpness=", numbers(choose, 1, 0, 4), " defect-correction=", choose.ConsumeBool()),
      text(" read-noise=", choose.number(999) % 65536, " shot-noise=", choose.number(20) % 65536),
      text(" contrast=", numbers(choose, 1, 0, 2), " saturation=", numbers(choose, 1, 0, 2), " tone-mapping=", numbers(choose, 1, 0, 2)),
      " gain=" + numbers(choose, 1, 0, 1024),
      " ccm=<" + numbers(choose, 9, -4, 4) + ">",
      " white-balance=manual red-gain=" + numbers(choose, 1, 0.07, 16) +
          " blue-gain=" + numbers(choose, 1, 0.07, 16)};
  for (const std::string& extra : extras)
    properties += choose.seldom(3) != 0 ? extra : "";
  return properties;
}

// Empty after an error.
Bytes picture_from(const Rig& rig, const Bytes& frame) {
  const GstFlowReturn flow = gst_harness_push(rig.harness(), read_only_buffer(frame));
  if (const Ref<GstMessage> error = rig.message(GST_MESSAGE_ERROR)) {
    CHECK(text_of(error.get()).find_first_of("0123456789/") != std::string::npos);
    return {};
  }
  CHECK_EQ(flow, GST_FLOW_OK);
  return bytes_of(adopt(gst_harness_pull(rig.harness())).get());
}

void run(Choices& choose) {
  const std::string format = choose.format();
  const size_t width = (2 + choose.number(150) % 600) / (format.ends_with("fg") ? 2 : 1) *
                       (format.ends_with("fg") ? 2 : 1);
  const RandomFrame frame(format, width, 1 + choose.number(24) % 60, choose.seldom(9) % 99);
  const size_t top = choose.seldom(3) % frame.image.height;
  const size_t left = choose.seldom(30) % width;
  const std::string output =
      "video/x-raw,format=" +
      choose.one_of<std::string>(
          {"BGRx", "ARGB", "RGB", "BGR", "NV12", "I420", "RGBA64_LE", "GRAY8", "GRAY16_LE"});
  const std::string own =
      text(" n-threads=", 1 + choose.seldom(4) % 9, " crop-top=", top, " crop-left=", left);
  const std::string properties = look(choose);
  const std::string json = choose.ConsumeBool() ? tuning(choose) : "";
  const TemporaryFile file({json.begin(), json.end()});
  context() =
      text(format, " ", width, "x", frame.image.height, own, properties, " to ", output, json);

  const auto develop = [&](const std::string& launch, const std::string& caps, const Bytes& bytes) {
    // Set once it runs, since the harness cannot take an element that fails to start.
    const Rig rig(launch, caps, output);
    for (std::istringstream words(properties + (json.empty() ? "" : " tuning-file=" + file.path()));
         !words.eof();) {
      std::string word;
      words >> word;
      rig.set(word.substr(0, word.find('=')).c_str(), word.substr(word.find('=') + 1));
    }
    return picture_from(rig, bytes);
  };
  const Image image = frame.image.cropped(top, 0, left, 0);
  const std::string plain = image.depth == 8 ? "" : text(image.depth, "le");
  CHECK_EQ(
      develop("bayerdevelop" + own, bayer_caps(format, width, frame.image.height), frame.bytes),
      develop("bayerdevelop", bayer_caps(image.order + plain, image.width, image.height),
              image.laid_out(plain)));
}

}  // namespace
}  // namespace test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  test::start_gstreamer();
  test::Choices choose(data, size);
  test::run(choose);
  return 0;
}
