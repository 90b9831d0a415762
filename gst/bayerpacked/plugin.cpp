// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/elements.h"
#include "camera/frame_meta.h"
#include "config.h"
#include "glue/logging.h"

namespace {

gboolean plugin_init(GstPlugin* plugin) {
  bayerpacked::start_logging();
  bayerpacked::register_frame_meta();
  using namespace bayerpacked;
  const auto add = [plugin](const char* name, GType type) {
    return gst_element_register(plugin, name, GST_RANK_NONE, type);
  };
  return add("bayerpackedunpack", gst_bayer_packed_unpack_get_type()) &&
         add("bayerpackedparse", gst_bayer_packed_parse_get_type()) &&
         add("bayerpackedpack", gst_bayer_packed_pack_get_type()) &&
         add("bayercalibrate", gst_bayer_calibrate_get_type()) &&
         add("bayerlevels", gst_bayer_levels_get_type()) &&
         add("bayerjpegenc", gst_bayer_jpeg_enc_get_type()) &&
         add("bayerjpegdec", gst_bayer_jpeg_dec_get_type()) &&
         add("bayerstats", gst_bayer_stats_get_type()) &&
         add("bayerdevelop", gst_bayer_develop_get_type());
}

}  // namespace

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, bayerpacked,
                  "Reads, writes and develops packed raw Bayer frames", plugin_init, VERSION,
                  "LGPL", PACKAGE, ORIGIN)
