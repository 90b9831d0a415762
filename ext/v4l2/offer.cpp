// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/offer.h"

#include <algorithm>

#include "raw/format/names.h"

namespace bayerpacked::v4l2 {
namespace {

// The sizes that one side can have.
struct Side {
  uint32_t min;
  uint32_t max;
  uint32_t step = 1;
};

struct Sizes {
  Side width;
  Side height;
};

std::vector<uint32_t> fourccs_of(const Device& device) {
  std::vector<uint32_t> fourccs;
  v4l2_fmtdesc entry{};
  entry.type = device.buffer_type();
  for (; device.call(VIDIOC_ENUM_FMT, &entry) == 0; entry.index++)
    fourccs.push_back(entry.pixelformat);
  return fourccs;
}

std::vector<Sizes> sizes_of(const Device& device, uint32_t fourcc) {
  std::vector<Sizes> sizes;
  v4l2_frmsizeenum entry{};
  entry.pixel_format = fourcc;
  for (; device.call(VIDIOC_ENUM_FRAMESIZES, &entry) == 0; entry.index++) {
    if (entry.type != V4L2_FRMSIZE_TYPE_DISCRETE) {
      const v4l2_frmsize_stepwise& range = entry.stepwise;
      return {{{range.min_width, range.max_width, range.step_width},
               {range.min_height, range.max_height, range.step_height}}};
    }
    const auto [width, height] = entry.discrete;
    sizes.push_back({{width, width}, {height, height}});
  }
  if (!sizes.empty())
    return sizes;

  // A driver that lists no sizes still clamps a wish to those that it has.
  const Mode current = current_mode(device);
  const Mode least = try_mode(device, {fourcc, 1, 1}).value_or(current);
  const Mode most = try_mode(device, {fourcc, raw::kMaxSide, raw::kMaxSide}).value_or(current);
  return {{{least.width, most.width}, {least.height, most.height}}};
}

void set_side(GstStructure* structure, const char* field, Side side) {
  const int min = static_cast<int>(std::clamp<uint32_t>(side.min, 1, G_MAXINT));
  int max = static_cast<int>(std::clamp<uint32_t>(side.max, min, G_MAXINT));
  // GStreamer's steps count from zero, V4L2's from the minimum.
  const int step = side.step > 1 && min % side.step == 0 ? static_cast<int>(side.step) : 1;
  max -= max % step;
  GValue value = G_VALUE_INIT;
  if (min == max)
    g_value_set_int(g_value_init(&value, G_TYPE_INT), min);
  else
    gst_value_set_int_range_step(g_value_init(&value, GST_TYPE_INT_RANGE), min, max, step);
  gst_structure_take_value(structure, field, &value);
}

GValue rates_between(Rate slowest, Rate fastest) {
  GValue value = G_VALUE_INIT;
  if (gst_util_fraction_compare(slowest.numerator, slowest.denominator, fastest.numerator,
                                fastest.denominator) < 0) {
    gst_value_set_fraction_range_full(g_value_init(&value, GST_TYPE_FRACTION_RANGE),
                                      slowest.numerator, slowest.denominator, fastest.numerator,
                                      fastest.denominator);
  } else {
    gst_value_set_fraction(g_value_init(&value, GST_TYPE_FRACTION), slowest.numerator,
                           slowest.denominator);
  }
  return value;
}

// A stepwise range is offered whole; the rate that the driver rounds to is checked when it is set.
GValue rates_of(const Device& device, const Mode& mode) {
  std::vector<Rate> rates;
  v4l2_frmivalenum entry{};
  entry.pixel_format = mode.fourcc;
  entry.width = mode.width;
  entry.height = mode.height;
  for (; device.call(VIDIOC_ENUM_FRAMEINTERVALS, &entry) == 0; entry.index++) {
    if (entry.type != V4L2_FRMIVAL_TYPE_DISCRETE)
      return rates_between(rate_of(entry.stepwise.max), rate_of(entry.stepwise.min));
    rates.push_back(rate_of(entry.discrete));
  }
  if (rates.empty())
    return rates_between({0, 1}, {G_MAXINT, 1});
  if (rates.size() == 1)
    return rates_between(rates.front(), rates.front());
  GValue list = G_VALUE_INIT;
  gst_value_list_init(&list, static_cast<guint>(rates.size()));
  for (const Rate rate : rates) {
    GValue member = rates_between(rate, rate);
    gst_value_list_append_and_take_value(&list, &member);
  }
  return list;
}

Ref<GstCaps> caps_for(const Device& device, const Label& label, uint32_t fourcc) {
  Ref<GstCaps> caps = adopt(gst_caps_new_empty());
  for (const Sizes& sizes : sizes_of(device, fourcc)) {
    // The small end of a range may have rates that the large end lacks.
    for (const Mode& mode : {Mode{fourcc, sizes.width.max, sizes.height.max},
                             Mode{fourcc, sizes.width.min, sizes.height.min}}) {
      GstStructure* structure = gst_structure_new_empty(kBayerMedia);
      set_labels(structure, std::array{&label});
      set_side(structure, "width", sizes.width);
      set_side(structure, "height", sizes.height);
      GValue rates = rates_of(device, mode);
      gst_structure_take_value(structure, "framerate", &rates);
      caps.reset(gst_caps_merge_structure(caps.release(), structure));
      if (sizes.width.min == sizes.width.max && sizes.height.min == sizes.height.max)
        break;
    }
  }
  return caps;
}

}  // namespace

Offer::Offer(const Device& device) : caps_(gst_caps_new_empty()) {
  std::vector<std::string> others;
  for (const uint32_t fourcc : fourccs_of(device)) {
    for (const raw::Format format : raw::formats_with_fourcc(fourcc))
      formats_.push_back({format, fourcc});
    others.push_back(raw::fourcc_text(fourcc));
  }
  if (formats_.empty()) {
    throw ResourceError(
        GST_RESOURCE_ERROR_SETTINGS, device.path(), " has no raw Bayer or grey format, only [",
        raw::joined(others),
        "]. Use v4l2src; if it labels raw data that way, set input-format on bayerpackedunpack");
  }
  // The table's order: packed, then compressed, then plain, each deepest first.
  // Y012 is the same format as Y16, with fewer bits in it.
  const auto rank = [](const Entry& entry) {
    return std::pair(entry.format.layout, raw::fourcc_text(entry.fourcc) == "Y012");
  };
  std::stable_sort(formats_.begin(), formats_.end(),
                   [&](const Entry& one, const Entry& other) { return rank(one) < rank(other); });

  for (const auto& [format, fourcc] : formats_) {
    gst_caps_append(caps_.get(), caps_for(device, stock_label(format), fourcc).release());
    if (&stock_label(format) != &own_label(format))
      gst_caps_append(caps_.get(), caps_for(device, own_label(format), fourcc).release());
  }
}

uint32_t Offer::fourcc_of(raw::Format format) const {
  for (const Entry& entry : formats_) {
    if (entry.format == format)
      return entry.fourcc;
  }
  throw raw::Error("The device has no format ", format.name());
}

bool is_capturable(const Label& label) {
  return label.meaning && !raw::fourccs_of(*label.meaning).empty() &&
         (is_own(label) || is_stock_plain(label));
}

}  // namespace bayerpacked::v4l2
