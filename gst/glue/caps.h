// SPDX-License-Identifier: LGPL-2.1-or-later
// Formats and frames, to and from caps.
#pragma once

#include <functional>

#include "glue/ref.h"
#include "raw/format/geometry.h"

namespace bayerpacked {

constexpr const char* kBayerMedia = "video/x-bayer";
constexpr const char* kRawMedia = "video/x-raw";

// How caps name a frame's bytes. It need not be the truth: see the input-format property.
struct Label {
  enum class Bpp : uint8_t { ignored, eight_or_absent, ten, twelve, unknown };

  std::string_view media;
  std::string format;
  // Empty where only input-format can say.
  std::optional<raw::Format> meaning{};
  // Not 0 for labels that cameras put on packed data, and then the bytes of a labelled pixel.
  unsigned carrier_bytes = 0;
  // Qualcomm's sources say format=rggb for packed data too, with the depth in a bpp field.
  Bpp bpp = Bpp::ignored;

  // Whether caps with this structure, fixed or not, may carry the label.
  [[nodiscard]] bool fits(const GstStructure* structure) const;
};

// All that we know, in order of preference.
const std::vector<Label>& labels();
// The other labels of one plane in `caps`, which input-format can give a meaning. Null stands for
// caps that are not known yet, and gives labels whose format is empty, for any name.
std::vector<Label> foreign_labels(const GstCaps* caps);

// Our own name for a format, under video/x-bayer.
const Label& own_label(raw::Format format);
// The same, but video/x-raw for the grey formats that stock elements know.
const Label& stock_label(raw::Format format);

// Of fixed caps. They throw Error where a field is missing or makes no sense.
Label label_of(const GstStructure* structure);
raw::Format meaning_of(const Label& label, const GstStructure* structure);
int dimension_of(const GstStructure* structure, const char* field);
raw::Frame frame_of(const GstStructure* structure);
std::optional<raw::StatedStride> stride_of(const GstStructure* structure);

// Gives `structure` the labels' media type, which they must share, and their formats.
void set_labels(GstStructure* structure, std::span<const Label* const> list);

// Caps of any size and rate for the labels that `wanted` picks.
Ref<GstCaps> caps_with(const std::function<bool(const Label&)>& wanted);
// The same for labels of one media type.
Ref<GstCaps> caps_with(std::span<const Label* const> list);
// The same for every label, foreign ones included.
Ref<GstCaps> caps_with_any_label();
void add_pad_template(GstElementClass* klass, GstPadDirection direction, const Ref<GstCaps>& caps);

bool is_in_system_memory(const GstCaps* caps, guint index);
// For messages, so cut short if long.
std::string summary_of(const GstCaps* caps);

// Video that is raw sensor data only if the user says so.
bool is_ordinary_video(const Label& label);
bool is_own(const Label& label);
// Unpacked Bayer or grey, by any of its names.
bool is_plain(const Label& label);
// The same, by the name that stock elements use.
bool is_stock_plain(const Label& label);

}  // namespace bayerpacked
