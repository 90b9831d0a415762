// SPDX-License-Identifier: LGPL-2.1-or-later
#include "filter/negotiation.h"

#include <algorithm>

#include "filter/size_map.h"
#include "glue/consumers.h"

namespace bayerpacked {
namespace {

// Null for the labels that need no such field.
const char* bpp_field_of(const CapsFormat& caps_format) {
  if (caps_format.bpp == CapsFormat::Bpp::ten)
    return "10";
  return caps_format.bpp == CapsFormat::Bpp::twelve ? "12" : nullptr;
}

bool is_lossy(const CapsFormat& caps_format) {
  return caps_format.raw_format &&
         caps_format.raw_format->layout->coding() == raw::Coding::compressed;
}

gboolean is_size_or_rate(GQuark field, GValue* /*value*/, gpointer /*unused*/) {
  const std::string_view name = g_quark_to_string(field);
  return name == "width" || name == "height" || name == "framerate";
}

}  // namespace

std::vector<Negotiation::Bundle> Negotiation::bundles_for(GstPadDirection direction,
                                                          const GstStructure* structure,
                                                          const std::vector<CapsFormat>& foreign,
                                                          bool with_lossy) const {
  std::vector<Bundle> bundles;
  const auto add = [&](const CapsFormat& input, const CapsFormat& caps_format) {
    const auto bundle = std::find_if(bundles.begin(), bundles.end(), [&](const Bundle& each) {
      return (!settings_.format || each.input->carrier_bytes == input.carrier_bytes) &&
             each.caps_formats.front()->media == caps_format.media &&
             each.caps_formats.front()->format.empty() == caps_format.format.empty() &&
             bpp_field_of(*each.caps_formats.front()) == bpp_field_of(caps_format);
    });
    if (bundle == bundles.end())
      bundles.push_back({&input, {&caps_format}});
    else
      bundle->caps_formats.push_back(&caps_format);
  };

  const auto try_input = [&](const CapsFormat& input) {
    if (direction == GST_PAD_SINK ? !input.fits(structure) : input.bpp == CapsFormat::Bpp::unknown)
      return;
    if (!with_lossy && is_lossy(input))
      return;
    for (const CapsFormat* output : config_.outputs(input)) {
      if (direction == GST_PAD_SINK) {
        add(input, *output);
      } else if (output->fits(structure)) {
        add(input, input);
        break;
      }
    }
  };
  std::for_each(caps_formats().begin(), caps_formats().end(), try_input);
  std::for_each(foreign.begin(), foreign.end(), try_input);
  return bundles;
}

Ref<GstStructure> Negotiation::structure_for(GstPadDirection direction, const GstStructure* from,
                                             const Bundle& bundle) const {
  Ref<GstStructure> to = adopt(gst_structure_copy(from));
  if (config_.output_kind() == OutputKind::files)
    gst_structure_filter_and_map_in_place(to.get(), is_size_or_rate, nullptr);
  set_caps_formats(to.get(), bundle.caps_formats);
  gst_structure_remove_fields(to.get(), "stride", "bpp", kPispOffsetField, nullptr);
  if (const char* bpp = bpp_field_of(*bundle.caps_formats.front()))
    gst_structure_set(to.get(), "bpp", G_TYPE_STRING, bpp, nullptr);
  // These describe a picture or a false label, not the sensor.
  if (config_.output_kind() == OutputKind::pictures ||
      (settings_.format && bundle.input->media == kRawMedia))
    gst_structure_remove_fields(to.get(), "colorimetry", "chroma-site", nullptr);

  const raw::Crop& crop = settings_.crop;
  const auto output_width = [&](int64_t width) {
    return config_.scaled(settings_.width_for(*bundle.input, width) - crop.left - crop.right);
  };
  const auto output_height = [&](int64_t height) {
    return config_.scaled(height - crop.top - crop.bottom);
  };
  if (!map_size(to.get(), "width", direction, output_width) ||
      !map_size(to.get(), "height", direction, output_height))
    return nullptr;
  return to;
}

Ref<GstCaps> Negotiation::transform(GstPadDirection direction, const GstCaps* caps,
                                    const std::vector<CapsFormat>& foreign, bool with_bpp,
                                    bool with_lossy) const {
  Ref<GstCaps> result = adopt(gst_caps_new_empty());
  for (guint i = 0; i < gst_caps_get_size(caps); i++) {
    if (!is_in_system_memory(caps, i))
      continue;
    const GstStructure* from = gst_caps_get_structure(caps, i);
    for (const Bundle& bundle : bundles_for(direction, from, foreign, with_lossy)) {
      if (!with_bpp && bpp_field_of(*bundle.caps_formats.front()) != nullptr)
        continue;
      if (Ref<GstStructure> to = structure_for(direction, from, bundle))
        result.reset(gst_caps_merge_structure(result.release(), to.release()));
    }
  }
  return result;
}

Ref<GstCaps> Negotiation::to_output(const GstCaps* input) const {
  // Without input-format a foreign label is let in too, as far as the error that names the cure.
  return transform(GST_PAD_SINK, input, foreign_caps_formats(input), false, true);
}

Ref<GstCaps> Negotiation::to_input(const GstCaps* output, const GstCaps* upstream) const {
  bool with_bpp = upstream == nullptr;
  bool has_known_format = false;
  bool has_lossless_format = false;
  for (guint i = 0; upstream != nullptr && i < gst_caps_get_size(upstream); i++) {
    const GstStructure* structure = gst_caps_get_structure(upstream, i);
    // Caps without Qualcomm's bpp field would match it, and be taken for packed.
    with_bpp |= gst_structure_has_field(structure, "bpp") != FALSE;
    for (const CapsFormat& caps_format : caps_formats()) {
      if (!has_lossless_format && caps_format.fits(structure) &&
          !config_.outputs(caps_format).empty()) {
        has_known_format = true;
        has_lossless_format = !is_lossy(caps_format);
      }
    }
  }
  // A camera that is set to compress would stay so, and files are for keeping.
  const bool with_lossy = config_.output_kind() != OutputKind::files || !has_lossless_format;
  // A source picks by its own order, so it gets no foreign label while a known one would do.
  return transform(GST_PAD_SRC, output,
                   has_known_format ? std::vector<CapsFormat>() : foreign_caps_formats(upstream),
                   with_bpp, with_lossy);
}

Ref<GstCaps> Negotiation::choose_output(const GstCaps* input, GstCaps* offered,
                                        GstPad* source) const {
  const GstStructure* from = gst_caps_get_structure(input, 0);
  const CapsFormat caps_format = caps_format_of(from);
  for (const CapsFormat* output : config_.ranked_outputs(caps_format, source)) {
    Ref<GstCaps> choice = adopt(gst_caps_new_full(
        structure_for(GST_PAD_SINK, from, {&caps_format, {output}}).release(), nullptr));
    if (gst_pad_is_linked(source)) {
      choice.reset(gst_caps_intersect_full(choice.get(), offered, GST_CAPS_INTERSECT_FIRST));
    }
    if (gst_caps_is_empty(choice.get()))
      continue;
    choice.reset(gst_caps_make_writable(gst_caps_truncate(choice.release())));
    GstStructure* structure = gst_caps_get_structure(choice.get(), 0);
    if (gst_structure_has_field(structure, "pixel-aspect-ratio"))
      gst_structure_fixate_field_nearest_fraction(structure, "pixel-aspect-ratio", 1, 1);
    config_.fixate(structure, source);
    return adopt(gst_caps_fixate(choice.release()));
  }
  return adopt(gst_caps_new_empty());
}

Ref<GstCaps> caps_to_keep(GstPad* source) {
  Ref<GstCaps> caps = adopt(gst_pad_get_current_caps(source));
  const auto is_tee = [](std::string_view factory) { return factory == "tee"; };
  if (!caps || !consumers_of(source, is_tee, [](std::string_view) { return true; }).wanted)
    return nullptr;
  // An element may accept caps without asking those behind it, which a caps query does.
  if (!gst_pad_peer_query_accept_caps(source, caps.get()) ||
      gst_caps_is_empty(adopt(gst_pad_peer_query_caps(source, caps.get())).get()))
    return nullptr;
  return caps;
}

}  // namespace bayerpacked
