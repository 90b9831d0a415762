// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerdevelop with any geometry, properties and tuning file: an error that explains itself, or the
// picture that the same samples give unpacked, on one thread.
#include "fuzz/choices.h"
#include "fuzz/gstreamer.h"
#include "support/picture_model.h"
#include "support/pipeline.h"

namespace test {
namespace {

std::string numbers(Choices& choose, int count, double least, double most) {
  std::string list;
  for (int i = 0; i < count; i++)
    list += text(i == 0 ? "" : ",", std::fixed, choose.ConsumeFloatingPointInRange(least, most));
  return list;
}

// A code and its light for each knee. As a rule both rise, and stay within their limits.
std::string knees(Choices& choose, uint32_t most_knees, uint32_t codes, uint32_t lights) {
  const uint32_t count = 2 + choose.number(most_knees - 2) % most_knees;
  uint32_t code = choose.seldom(codes / count);
  uint32_t light = choose.seldom(lights / count);
  std::string list = text(code, ",", light);
  for (uint32_t i = 1; i < count; i++) {
    code += choose.ConsumeIntegralInRange<uint32_t>(1, codes / count);
    light += choose.ConsumeIntegralInRange<uint32_t>(1, lights / count);
    list += text(",", code, ",", light);
  }
  return list;
}

// A few numbers in a seeded order, since a table of its own would use up the input.
std::string shading_table(Choices& choose, size_t entries) {
  const double most = choose.one_of<double>({2, 8, 64});
  std::array<std::string, 4> gains;
  for (std::string& gain : gains)
    gain = numbers(choose, 1, 1 / most, most);
  std::string list;
  for (const uint8_t pick : random_bytes(entries, choose.ConsumeIntegral<uint8_t>()))
    list += (list.empty() ? "" : ",") + gains.at(pick % gains.size());
  return "[" + list + "]";
}

std::string shading(Choices& choose) {
  const size_t entries = (choose.ConsumeBool() ? 16 * 12 : 32 * 32) + choose.seldom(1) % 2;
  std::string json = text(R"("luminance_strength":)", numbers(choose, 1, 0, 2));
  if (choose.ConsumeBool())
    json += R"(,"luminance_lut":)" + shading_table(choose, entries);
  if (choose.seldom(1) != 0) {
    json += text(R"(,"corner_strength":)", numbers(choose, 1, 1, 64), R"(,"asymmetry":)",
                 numbers(choose, 1, 0, 64));
  }
  for (const char* colour : {"Cr", "Cb"}) {
    json += text(R"(,"calibrations_)", colour, R"(":[)");
    for (uint32_t left = choose.number(3) % 4, kelvin = 100; left > 0; left--) {
      kelvin += choose.number(4000);
      json += text(R"({"ct":)", kelvin, R"(,"table":)", shading_table(choose, entries),
                   left > 1 ? "}," : "}");
    }
    json += "]";
  }
  return json;
}

// Each ends in a comma.
std::string enhancing_entries(Choices& choose) {
  std::string json;
  if (choose.ConsumeBool())
    json += R"("rpi.alsc":{)" + shading(choose) + "},";
  if (choose.ConsumeBool()) {
    json += text(R"("rpi.noise":{"reference_constant":)", choose.number(99),
                 R"(,"reference_slope":)", numbers(choose, 1, 0, 256), "},");
  }
  if (choose.seldom(3) != 0) {
    json +=
        text(R"("rpi.decompand":{"decompand_curve":[)", knees(choose, 65, 65536, 1 << 17), "]},");
  }
  return json;
}

// Of the right shape, with any numbers, and now and then a few bytes of anything put in.
std::string tuning(Choices& choose) {
  if (choose.seldom(1) != 0)
    return shading_tuning();
  std::string json = "{" + enhancing_entries(choose);
  json += text(R"("rpi.black_level":{"black_level":)", choose.number(9000),
               R"(},"rpi.awb":{"ct_curve":[)");
  for (uint32_t left = 1 + choose.number(3) % 9; left > 0; left--)
    json += text(100 + choose.number(9000), ",", numbers(choose, 2, 0.06, 3), left > 1 ? "," : "");
  json += text(R"(]},"rpi.ccm":{"ccms":[{"ct":3000,"ccm":[)", numbers(choose, 9, -3, 3),
               R"(]},{"ct":)", 100 + choose.number(9000), R"(,"ccm":[1,0,0,0,1,0,0,0,1]}]}})");
  if (choose.seldom(1) != 0)
    json.insert(choose.ConsumeIntegral<uint16_t>() % json.size(),
                choose.ConsumeRandomLengthString(8));
  return json;
}

// Left, top, width and height, which mostly fit the sensor's width and height after them.
std::string sensor_crop(Choices& choose) {
  std::array<uint32_t, 6> sides{choose.number(999), choose.number(999), choose.number(999) | 1,
                                choose.number(999) | 1};
  for (size_t i = 0; i < 2; i++)
    sides.at(4 + i) =
        std::min<uint32_t>(sides.at(i) + sides.at(2 + i) + choose.seldom(999), INT32_MAX);
  std::string list;
  for (const uint32_t side : sides)
    list += text(list.empty() ? "" : ",", side);
  return list;
}

std::string look(Choices& choose, unsigned depth) {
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
      " lens-shading=" + numbers(choose, 1, 0, 1),
      " sensor-crop=<" + sensor_crop(choose) + ">",
      " sensor-flip=" + choose.one_of<std::string>({"none", "horizontal", "vertical", "both"}),
      choose.ConsumeBool()
          ? " decompand=<" + knees(choose, 32, 1 << depth, 1 << (8 + choose.number(16) % 17)) + ">"
          : "",
      text(" denoise=", numbers(choose, 1, 0, 4), " sharpness=", numbers(choose, 1, 0, 4),
           " defect-correction=", choose.ConsumeBool()),
      text(" read-noise=", choose.number(999) % 65536, " shot-noise=", choose.number(20) % 65536),
      text(" contrast=", numbers(choose, 1, 0, 2), " saturation=", numbers(choose, 1, 0, 2),
           " tone-mapping=", numbers(choose, 1, 0, 2)),
      " gain=" + numbers(choose, 1, 0, 1024),
      " ccm=<" + numbers(choose, 9, -4, 4) + ">",
      " white-balance=manual red-gain=" + numbers(choose, 1, 0.07, 16) +
          " blue-gain=" + numbers(choose, 1, 0.07, 16)};
  for (const std::string& extra : extras)
    properties += choose.seldom(3) != 0 ? extra : "";
  return properties;
}

// A tuning file's noise profile needs the gain.
GstBuffer* with_gain(GstBuffer* frame, double analogue_gain) {
  if (analogue_gain > 0) {
    GstCustomMeta* meta = gst_buffer_add_custom_meta(frame, "BayerFrameMeta");
    gst_structure_set(gst_custom_meta_get_structure(meta), "analogue-gain", G_TYPE_DOUBLE,
                      analogue_gain, nullptr);
  }
  return frame;
}

// Empty after an error.
Bytes picture_from(const Rig& rig, GstBuffer* frame) {
  const GstFlowReturn flow = gst_harness_push(rig.harness(), frame);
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
  const std::string threads = text(" n-threads=", 1 + choose.seldom(4) % 9);
  const std::string crop = text(" crop-top=", top, " crop-left=", left);
  const std::string properties = look(choose, frame.image.depth);
  const double analogue_gain = choose.number(16);
  const std::string json = choose.ConsumeBool() ? tuning(choose) : "";
  const TemporaryFile file({json.begin(), json.end()});
  context() = text(format, " ", width, "x", frame.image.height, threads, crop, properties, " to ",
                   output, " at a gain of ", analogue_gain, json);

  const auto develop = [&](const std::string& launch, const std::string& caps, const Bytes& bytes) {
    // Set once it runs, since the harness cannot take an element that fails to start.
    const Rig rig(launch, caps, output);
    for (std::istringstream words(properties + (json.empty() ? "" : " tuning-file=" + file.path()));
         !words.eof();) {
      std::string word;
      words >> word;
      rig.set(word.substr(0, word.find('=')).c_str(), word.substr(word.find('=') + 1));
    }
    return picture_from(rig, with_gain(read_only_buffer(bytes), analogue_gain));
  };
  const std::string plain = frame.image.depth == 8 ? "" : text(frame.image.depth, "le");
  // Shading tables lie over the uncropped frame, so with them both sides must do the cropping.
  const bool has_tables = json.find("rpi.alsc") != std::string::npos;
  const Image image = has_tables ? frame.image : frame.image.cropped(top, 0, left, 0);
  CHECK_EQ(
      develop("bayerdevelop" + threads + crop, bayer_caps(format, width, frame.image.height),
              frame.bytes),
      develop("bayerdevelop" + (has_tables ? crop : ""),
              bayer_caps(image.order + plain, image.width, image.height), image.laid_out(plain)));
}

}  // namespace
}  // namespace test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  test::start_gstreamer();
  test::Choices choose(data, size);
  test::run(choose);
  return 0;
}
