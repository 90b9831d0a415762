// SPDX-License-Identifier: LGPL-2.1-or-later
// The caps that a decoder gives a plain frame.
#pragma once

#include "glue/caps.h"

namespace bayerpacked {

// By the name that stock elements use, or by ours if the peer of `source` takes only that. The
// unpacker, for one, takes no stock grey.
inline Ref<GstCaps> caps_for_peer(GstPad* source, const raw::Frame& frame,
                                  std::pair<int, int> rate) {
  const auto caps_of = [&](const CapsFormat& label) {
    return adopt(gst_caps_new_simple(std::string(label.media).c_str(), "format", G_TYPE_STRING,
                                     label.format.c_str(), "width", G_TYPE_INT,
                                     static_cast<int>(frame.width), "height", G_TYPE_INT,
                                     static_cast<int>(frame.height), "framerate", GST_TYPE_FRACTION,
                                     rate.first, rate.second, nullptr));
  };
  Ref<GstCaps> stock = caps_of(stock_caps_format(frame.format));
  if (!frame.format.is_mono() ||
      !gst_caps_is_empty(adopt(gst_pad_peer_query_caps(source, stock.get())).get()))
    return stock;
  return caps_of(own_caps_format(frame.format));
}

}  // namespace bayerpacked
