// SPDX-License-Identifier: LGPL-2.1-or-later
#include "glue/bayer2rgb_guard.h"

#include <algorithm>
#include <string_view>

#include "glue/ref.h"

namespace bayerpacked {
namespace {

// It reads a second column and a second row, whether or not there are any.
constexpr size_t kLeastSide = 2;

struct Consumers {
  bool bayer2rgb = false;
  bool others = false;
};

GstElementFactory* factory_of(GstPad* pad) {
  // A bin's inner pads have a pad for a parent.
  const Ref<GstElement> element = adopt(gst_pad_get_parent_element(pad));
  return element ? gst_element_get_factory(element.get()) : nullptr;
}

std::vector<Ref<GstPad>> pads_behind(GstPad* sink) {
  std::vector<Ref<GstPad>> pads;
  GstIterator* links = gst_pad_iterate_internal_links(sink);
  if (links == nullptr)
    return pads;
  const auto keep = [](const GValue* pad, gpointer list) {
    static_cast<decltype(pads)*>(list)->emplace_back(GST_PAD(g_value_dup_object(pad)));
  };
  while (gst_iterator_foreach(links, keep, &pads) == GST_ITERATOR_RESYNC) {
    pads.clear();
    gst_iterator_resync(links);
  }
  gst_iterator_free(links);
  return pads;
}

// Nothing in its caps or its answers tells bayer2rgb apart, so this follows the links.
Consumers consumers_of(GstPad* source) {
  Consumers found;
  std::vector<Ref<GstPad>> sources;
  sources.emplace_back(GST_PAD(gst_object_ref(source)));
  for (size_t i = 0; i < sources.size(); i++) {
    const Ref<GstPad> sink = adopt(gst_pad_get_peer(sources[i].get()));
    if (!sink)
      continue;
    GstElementFactory* factory = factory_of(sink.get());
    const std::string_view name = factory != nullptr ? GST_OBJECT_NAME(factory) : "";
    if (name == "bayer2rgb") {
      found.bayer2rgb = true;
      continue;
    }
    // Our own elements look out for what follows them.
    const bool ours = name.starts_with("bayerpacked") || name == "bayerlevels";
    std::vector<Ref<GstPad>> onward = ours ? std::vector<Ref<GstPad>>() : pads_behind(sink.get());
    found.others |= onward.empty();
    for (Ref<GstPad>& pad : onward) {
      if (std::find(sources.begin(), sources.end(), pad) == sources.end())
        sources.push_back(std::move(pad));
    }
  }
  return found;
}

bool is_too_small(const raw::Frame& frame) {
  return frame.width < kLeastSide || frame.height < kLeastSide;
}

bool has_odd_bytes(const raw::Frame& frame) {
  return frame.format.layout->coding() == raw::Coding::byte && frame.width % 2 != 0;
}

}  // namespace

void check_bayer2rgb_survives(GstPad* source, const raw::Frame& frame) {
  if (!(is_too_small(frame) || has_odd_bytes(frame)) || !consumers_of(source).bayer2rgb)
    return;
  if (is_too_small(frame)) {
    throw raw::Error("bayer2rgb cannot take ", frame.description(), ": it needs at least ",
                     kLeastSide, "x", kLeastSide, " pixels. Crop less, or use a larger frame");
  }
  throw raw::Error("bayer2rgb would crash on ", frame.description(),
                   ", since its width is odd. Make the width even with crop-right on "
                   "bayerpackedunpack, or put a bayerpackedunpack straight before bayer2rgb");
}

bool should_trim_for_bayer2rgb(GstPad* source, const raw::Frame& frame) {
  if (!has_odd_bytes(frame) || is_too_small(frame))
    return false;
  const Consumers consumers = consumers_of(source);
  return consumers.bayer2rgb && !consumers.others;
}

}  // namespace bayerpacked
