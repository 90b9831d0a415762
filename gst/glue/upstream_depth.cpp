// SPDX-License-Identifier: LGPL-2.1-or-later
#include "glue/upstream_depth.h"

#include "glue/ref.h"

namespace bayerpacked {
namespace {

constexpr const char* kName = "bayerpacked-depth";

}  // namespace

std::optional<unsigned> upstream_depth(GstPad* sink) {
  const Ref<GstQuery> query =
      adopt(gst_query_new_custom(GST_QUERY_CUSTOM, gst_structure_new_empty(kName)));
  guint depth = 0;
  if (!gst_pad_peer_query(sink, query.get()) ||
      !gst_structure_get_uint(gst_query_get_structure(query.get()), "depth", &depth))
    return std::nullopt;
  return depth;
}

bool is_depth_query(GstQuery* query) {
  const GstStructure* structure = gst_query_get_structure(query);
  return GST_QUERY_TYPE(query) == GST_QUERY_CUSTOM && structure != nullptr &&
         gst_structure_has_name(structure, kName);
}

void answer_depth_query(GstQuery* query, unsigned depth) {
  gst_structure_set(gst_query_writable_structure(query), "depth", G_TYPE_UINT, depth, nullptr);
}

}  // namespace bayerpacked
