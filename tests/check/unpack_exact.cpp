// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerpackedunpack gives the right bytes for every format and output, on both paths.
#include "support/rig.h"
#include "support/vectors.h"

namespace test {
namespace {

// Spare room at the end lets any output fit in place.
void check_both_paths(const Rig& rig, const Bytes& input, const Bytes& expected) {
  const Ref<GstBuffer> held = adopt(writable_buffer(input));
  const Ref<GstBuffer> copy = rig.pass(gst_buffer_ref(held.get()));
  CHECK_EQ(bytes_of(copy.get()), expected);
  CHECK_EQ(bytes_of(held.get()), input);

  Bytes roomy = input;
  roomy.resize(input.size() + expected.size(), 0xff);
  GstBuffer* own = writable_buffer(roomy);
  const uint8_t* address = address_of(own);
  const Ref<GstBuffer> overwritten = rig.pass(own);
  CHECK(address_of(overwritten.get()) == address);
  CHECK_EQ(bytes_of(overwritten.get()), expected);
}

std::string caps_of(const RandomFrame& frame) {
  return text(bayer_caps(frame.format, frame.image.width, frame.image.height),
              ",stride=", frame.stride);
}

TEST(worked_examples) {
  for (const Vector& vector : vectors()) {
    const Name name(vector.format);
    const Image image{name.order, name.depth, vector.width, vector.height, vector.samples};
    for (const std::string& output : outputs_for(name.depth)) {
      context() = vector.format + " to " + output;
      const Rig rig("bayerpackedunpack", bayer_caps(vector.format, vector.width, vector.height),
                    stock_caps(name.order, output));
      CHECK_EQ(rig.convert(vector.bytes), image.laid_out(output));
      rig.set("stride", text(vector.stride));
      check_both_paths(rig, vector.bytes, image.laid_out(output));
    }
  }
}

TEST(every_format_to_every_output) {
  for (const std::string& layout : all_layouts()) {
    for (const std::string& order : orders_of(layout)) {
      const RandomFrame frame(order + layout, 70, 4, 6);
      for (const std::string& output : outputs_for(frame.image.depth)) {
        if (stock_caps(order, output).empty())
          continue;
        context() = frame.format + " to " + output;
        // The check of the label takes longer than the rest, and sees only the input.
        const std::string launch = text("bayerpackedunpack check-label=", output == "16le");
        check_both_paths(Rig(launch, caps_of(frame), stock_caps(order, output)), frame.bytes,
                         frame.image.laid_out(output));
      }
    }
  }
}

TEST(widths_1_to_200) {
  for (const std::string& layout : all_layouts()) {
    const std::vector<std::string> outputs = outputs_for(Name("rggb" + layout).depth);
    const size_t step = layout.ends_with("fg") ? 2 : 1;
    // Each output takes some of the widths here; the kernel tests have every pair.
    for (size_t turn = 0; turn < outputs.size(); turn++) {
      const Rig rig("bayerpackedunpack check-label=false", "", stock_caps("grbg", outputs[turn]));
      for (size_t width = step * (turn + 1); width <= 200; width += step * outputs.size()) {
        context() = text(layout, " to ", outputs[turn], " at width ", width);
        const RandomFrame frame("grbg" + layout, width, 3, 9 + width % 4);
        rig.set_input_caps(caps_of(frame));
        check_both_paths(rig, frame.bytes, frame.image.laid_out(outputs[turn]));
      }
    }
  }
}

TEST(real_sizes) {
  for (const RandomFrame& frame :
       {RandomFrame("bggr10p", 1920, 1080), RandomFrame("rggb12p", 4056, 3040 / kHeightDivisor, 28),
        RandomFrame("y14p", 1280, 800), RandomFrame("gbrg14fg", 2592, 1944 / kHeightDivisor, 4)}) {
    for (const std::string output : {"16le", ""}) {
      context() = frame.format + " to " + output;
      check_both_paths(
          Rig("bayerpackedunpack", caps_of(frame), stock_caps(frame.image.order, output)),
          frame.bytes, frame.image.laid_out(output));
    }
  }
}

TEST(cropping_changes_the_order_with_the_offset) {
  for (const std::string format :
       {"rggb12p", "bggr14fg", "grbg10ipu3", "gbrg16pisp1", "rggb12le", "y10p"}) {
    const RandomFrame frame(format, 60, 8);
    for (size_t turn = 0; turn < 4; turn++) {
      const Image image = frame.image.cropped(2 + turn / 2, 1, 4 + turn % 2, 3);
      const Rig rig(text("bayerpackedunpack crop-bottom=1 crop-right=3 crop-top=", 2 + turn / 2,
                         " crop-left=", 4 + turn % 2),
                    caps_of(frame), stock_caps(image.order, "16le"));
      check_both_paths(rig, frame.bytes, image.laid_out("16le"));
      CHECK_EQ(rig.output("width"), text(image.width));
      CHECK_EQ(rig.output("height"), text(image.height));
    }
  }
}

TEST(genicam_rows_that_run_on) {
  for (const std::string format : {"rggb10lsb", "y12lsb", "bggr14lsb", "grbg10gige", "y12gige"}) {
    for (const size_t width : {5, 7, 333, 1283}) {
      context() = text(format, " ", width);
      RandomFrame line(format, width * 9, 1);
      const Image image{line.image.order, line.image.depth, width, 9, line.image.samples};
      const Rig rig("bayerpackedunpack", bayer_caps(format, width, 9));
      CHECK_EQ(rig.convert(writable_buffer(line.bytes)), image.laid_out("16le"));
      // The spare byte of a half-used last pair may be missing.
      if (format.ends_with("gige"))
        line.bytes.pop_back();
      rig.set("crop-left", "1");
      rig.set("crop-top", "1");
      CHECK_EQ(rig.convert(line.bytes), image.cropped(1, 0, 1, 0).laid_out("16le"));
      CHECK_SAYS(rig.refusal(line.bytes.size() - 1), text(line.bytes.size() - 1));
    }
  }
}

TEST(several_memories_and_odd_addresses) {
  for (const std::string format : {"rggb14p", "rggb12fg", "rggb16pisp1", "rggb10be"}) {
    const RandomFrame frame(format, 640, 21, 1);
    const Bytes expected = frame.image.laid_out("16le");
    const Rig rig("bayerpackedunpack", caps_of(frame), stock_caps("rggb", "16le"));
    for (const size_t pieces : {2, 5, 16})
      CHECK_EQ(rig.convert(split_buffer(frame.bytes, pieces)), expected);
    for (const size_t offset : {1, 2, 3, 13}) {
      Bytes shifted(offset);
      shifted.insert(shifted.end(), frame.bytes.begin(), frame.bytes.end());
      shifted.resize(2 * shifted.size());
      GstBuffer* buffer = writable_buffer(shifted);
      gst_buffer_resize(buffer, static_cast<gssize>(offset), -1);
      const Ref<GstBuffer> output = rig.pass(buffer);
      CHECK_EQ(bytes_of(output.get()), expected);
      CHECK_EQ(reinterpret_cast<uintptr_t>(address_of(output.get())) % 4, 0);
    }
  }
}

}  // namespace
}  // namespace test
