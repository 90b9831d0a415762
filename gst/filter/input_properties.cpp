// SPDX-License-Identifier: LGPL-2.1-or-later
#include "filter/input_properties.h"

#include "filter/base.h"
#include "filter/workers.h"
#include "raw/format/names.h"

namespace bayerpacked {
namespace {

void set_format(InputSettings& settings, const GValue* value) {
  read_value(value, settings.format_text);
  settings.format_fault.clear();
  settings.format.reset();
  try {
    if (settings.format_text && !settings.format_text->empty())
      settings.format = raw::parse_format(*settings.format_text);
  } catch (const raw::Error& error) {
    settings.format_fault = error.what();
  }
}

void set_crop(InputSettings& settings, const GValue* value) {
  std::vector<unsigned> sides;
  read_value(value, sides);
  settings.crop_fault.clear();
  if (sides.size() == 4)
    settings.crop = {.top = sides[1], .bottom = sides[3], .left = sides[0], .right = sides[2]};
  else if (sides.empty())
    settings.crop = {};
  else
    settings.crop_fault =
        raw::text("crop takes 4 numbers, <left,top,right,bottom>, not ", sides.size());
}

void get_crop(const InputSettings& settings, GValue* value) {
  const raw::Crop& crop = settings.crop;
  write_value(value, std::vector<unsigned>{crop.left, crop.top, crop.right, crop.bottom});
}

void install_crops(const Properties<InputSettings>& properties) {
  const auto add_crop = [&](const char* name, const char* nick, const char* blurb,
                            uint32_t raw::Crop::*side) {
    properties.add_custom(
        unsigned_spec(name, nick, blurb, kControllable),
        [side](InputSettings& settings, const GValue* value) {
          read_value(value, settings.crop.*side);
          settings.crop_fault.clear();
        },
        [side](const InputSettings& settings, GValue* value) {
          write_value(value, settings.crop.*side);
        });
  };
  add_crop("crop-top", "Crop top",
           "Rows to remove at the top; an odd number changes the Bayer order", &raw::Crop::top);
  add_crop("crop-bottom", "Crop bottom", "Rows to remove at the bottom", &raw::Crop::bottom);
  add_crop("crop-left", "Crop left",
           "Columns to remove at the left; an odd number changes the Bayer order",
           &raw::Crop::left);
  add_crop("crop-right", "Crop right", "Columns to remove at the right", &raw::Crop::right);
  properties.add_custom(
      whole_numbers_spec("crop", "Crop", "All four crops in one step, as <left,top,right,bottom>",
                         kWhilePlaying),
      set_crop, get_crop);
}

void visit_input(GObject* self, const Properties<InputSettings>::Visitor& visit) {
  filter_edit(self, [&](FilterConfig& config) {
    const InputSettings before = config.input;
    visit(config.input);
    return config.input != before;
  });
}

}  // namespace

void install_threads_property(gpointer klass) {
  const Properties<FilterConfig> config(G_OBJECT_CLASS(klass),
                                        [](GObject* self, const auto& visit) {
                                          filter_edit(self, [&](FilterConfig& wanted) {
                                            const unsigned before = wanted.threads;
                                            visit(wanted);
                                            return wanted.threads != before;
                                          });
                                        });
  config.add(threads_spec(), &FilterConfig::threads);
}

void install_input_properties(gpointer klass) {
  install_input_properties(Properties<InputSettings>(G_OBJECT_CLASS(klass), visit_input));
}

void install_input_properties(const Properties<InputSettings>& properties) {
  properties.add_custom(
      g_param_spec_string("input-format", "Input format",
                          "What the bytes really are when the caps say otherwise: a caps name, a "
                          "fourcc, or a V4L2, libcamera or GenICam name",
                          nullptr, kUntilReady),
      set_format, [](const InputSettings& settings, GValue* value) {
        write_value(value, settings.format_text);
      });
  properties.add(
      unsigned_spec(
          "input-width", "Input width",
          "The real width in pixels (0 = from the caps, or as many as a mislabelled row holds)",
          kUntilReady),
      &InputSettings::width);
  properties.add(
      unsigned_spec(
          "stride", "Stride",
          "Bytes from one input row to the next (0 = from the video meta, the caps or the "
          "buffer's size)",
          kWhilePlaying),
      &InputSettings::stride);
  properties.add(unsigned_spec("sample-shift", "Sample shift",
                               "Junk bits below the sample in each 16-bit word of the input",
                               kWhilePlaying, 15),
                 &InputSettings::junk_bits);
  properties.add(
      g_param_spec_boolean("check-label", "Check label",
                           "Warn if the first frame's content clearly fits another layout or width",
                           TRUE, kUntilReady),
      &InputSettings::check_label);
  install_crops(properties);
}

}  // namespace bayerpacked
