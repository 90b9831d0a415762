// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/camera.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "raw/format/names.h"

namespace bayerpacked::v4l2 {
namespace {

Rate rate_in(const GstStructure* structure) {
  Rate rate;
  gst_structure_get_fraction(structure, "framerate", &rate.numerator, &rate.denominator);
  return rate;
}

double per_second(Rate rate) { return static_cast<double>(rate.numerator) / rate.denominator; }

Ref<GstStructure> fixated_near(const GstStructure* possible, const Mode& mode, Rate rate) {
  Ref<GstStructure> fixed = adopt(gst_structure_copy(possible));
  gst_structure_fixate_field_nearest_int(fixed.get(), "width", static_cast<int>(mode.width));
  gst_structure_fixate_field_nearest_int(fixed.get(), "height", static_cast<int>(mode.height));
  // With no rate known, 0/1 says so where it can; a list is better served by a usual rate.
  if (rate.numerator == 0) {
    const Ref<GstStructure> unknown = adopt(gst_structure_copy(fixed.get()));
    gst_structure_fixate_field_nearest_fraction(unknown.get(), "framerate", 0, 1);
    rate.numerator = rate_in(unknown.get()).numerator == 0 ? 0 : 30;
  }
  gst_structure_fixate_field_nearest_fraction(fixed.get(), "framerate", rate.numerator,
                                              rate.denominator);
  if (gst_structure_has_field(fixed.get(), "pixel-aspect-ratio"))
    gst_structure_fixate_field_nearest_fraction(fixed.get(), "pixel-aspect-ratio", 1, 1);
  return fixed;
}

raw::Format format_in(const GstStructure* structure) {
  return meaning_of(label_of(structure), structure);
}

// Whether both can come from one sensor mode.
bool is_same_signal(raw::Format format, uint32_t fourcc) {
  const std::vector<raw::Format> meanings = raw::formats_with_fourcc(fourcc);
  return std::any_of(meanings.begin(), meanings.end(), [&](raw::Format other) {
    return other.order == format.order && other.layout->depth == format.layout->depth;
  });
}

std::set<std::string> names_with_layout(GstCaps* caps, const raw::Layout* layout) {
  std::set<std::string> names;
  for (guint i = 0; i < gst_caps_get_size(caps); i++) {
    if (const raw::Format format = format_in(gst_caps_get_structure(caps, i));
        format.layout == layout)
      names.insert(format.name());
  }
  return names;
}

// What was chosen, corrected to what the driver gave.
Ref<GstCaps> caps_as_given(const GstStructure* choice, const raw::Frame& frame, Rate rate,
                           size_t stride) {
  Ref<GstStructure> given = adopt(gst_structure_copy(choice));
  if (frame.format != format_in(choice))
    set_labels(given.get(), std::array{&own_label(frame.format)});
  gst_structure_set(given.get(), "width", G_TYPE_INT, static_cast<int>(frame.width), "height",
                    G_TYPE_INT, static_cast<int>(frame.height), "framerate", GST_TYPE_FRACTION,
                    rate.numerator, rate.denominator, nullptr);
  if (gst_structure_has_field(given.get(), "stride"))
    gst_structure_set(given.get(), "stride", G_TYPE_INT, static_cast<int>(stride), nullptr);
  return adopt(gst_caps_fixate(gst_caps_new_full(given.release(), nullptr)));
}

}  // namespace

Ref<GstStructure> Camera::choose(GstCaps* possible) const {
  const Mode current = current_mode(*device_);
  const Rate rate = current_rate(*device_);
  const auto cost_of = [&](const GstStructure* choice) {
    const raw::Format format = format_in(choice);
    const bool is_current = offer_.fourcc_of(format) == current.fourcc;
    const bool other_signal = !is_same_signal(format, current.fourcc);
    return std::tuple(
        std::abs(int64_t{dimension_of(choice, "width")} - current.width) +
            std::abs(int64_t{dimension_of(choice, "height")} - current.height),
        // A media-controller device lists every format, but streams only what its pads are set to.
        other_signal && device_->can(V4L2_CAP_IO_MC),
        format.layout->coding() == raw::Coding::compressed && !is_current,
        format.layout->is_plain(), !is_current, other_signal,
        std::abs(per_second(rate_in(choice)) - per_second(rate)));
  };
  Ref<GstStructure> best;
  for (guint i = 0; i < gst_caps_get_size(possible); i++) {
    Ref<GstStructure> choice = fixated_near(gst_caps_get_structure(possible, i), current, rate);
    if (!best || cost_of(choice.get()) < cost_of(best.get()))
      best = std::move(choice);
  }
  return best;
}

Configuration Camera::configure(GstCaps* acceptable) const {
  const Ref<GstCaps> possible =
      adopt(gst_caps_intersect_full(offer_.caps(), acceptable, GST_CAPS_INTERSECT_FIRST));
  if (gst_caps_is_empty(possible.get())) {
    throw ResourceError(GST_RESOURCE_ERROR_SETTINGS, "Downstream accepts nothing that ",
                        device_->path(),
                        " has. Put bayerpackedunpack next, and ask only for what is here: ",
                        summary_of(offer_.caps()));
  }
  const Ref<GstStructure> choice = choose(possible.get());
  const raw::Frame wish = frame_of(choice.get());
  const Mode wanted{offer_.fourcc_of(wish.format), static_cast<uint32_t>(wish.width),
                    static_cast<uint32_t>(wish.height)};
  const Mode given = set_mode(*device_, wanted);
  const Rate wanted_rate = rate_in(choice.get());
  const Rate stated_rate = set_rate(*device_, wanted_rate);
  const Rate rate = stated_rate.numerator != 0 ? stated_rate : wanted_rate;

  const auto at = [](const Mode& mode, Rate each) {
    return raw::text(mode.description(), " at ", each.numerator, "/", each.denominator);
  };
  const std::string substitution = raw::text(
      device_->path(), " was asked for ", at(wanted, wanted_rate), " but gave ", at(given, rate));
  const std::vector<raw::Format> meanings = raw::formats_with_fourcc(given.fourcc);
  if (meanings.empty())
    throw ResourceError(GST_RESOURCE_ERROR_SETTINGS, substitution,
                        ", which is not a raw format that we know");
  const auto same_order = std::find_if(meanings.begin(), meanings.end(), [&](raw::Format each) {
    return each.order == wish.format.order;
  });
  const raw::Frame frame = raw::checked_frame(
      same_order != meanings.end() ? *same_order : meanings.front(), given.width, given.height);
  const size_t stride = given.bytes_per_line != 0 ? given.bytes_per_line : frame.row_bytes();
  raw::locate_rows(frame, given.buffer_bytes, 0,
                   raw::StatedStride{static_cast<int64_t>(stride), "the driver"});

  Ref<GstCaps> caps = caps_as_given(choice.get(), frame, rate, stride);
  if (!gst_caps_can_intersect(caps.get(), acceptable)) {
    throw ResourceError(GST_RESOURCE_ERROR_SETTINGS, substitution, " with a stride of ", stride,
                        ", which downstream does not accept. Ask for that, or for nothing");
  }

  std::vector<std::string> warnings;
  if (!given.is_like(wanted))
    warnings.push_back(substitution);
  if (rate != stated_rate) {
    warnings.push_back(raw::text(device_->path(), " cannot set its frame rate, so ", rate.numerator,
                                 "/", rate.denominator,
                                 " is only a label. Set the rate on the sensor's own node"));
  }
  if (meanings.size() > 1 && names_with_layout(possible.get(), frame.format.layout).size() > 1) {
    warnings.push_back(raw::text(raw::fourcc_text(given.fourcc),
                                 " does not say its Bayer order, so ", frame.format.name(),
                                 " is a guess. Choose the format with a caps filter"));
  }
  return {std::move(caps), frame, stride, given.buffer_bytes, stated_rate, std::move(warnings)};
}

}  // namespace bayerpacked::v4l2
