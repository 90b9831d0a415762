// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

namespace bayerpacked {

// The parent of the filters.
GType filter_base_type();

GType gst_bayer_packed_unpack_get_type();
GType gst_bayer_packed_parse_get_type();
GType gst_bayer_packed_pack_get_type();
GType gst_bayer_calibrate_get_type();
GType gst_bayer_levels_get_type();
GType gst_bayer_develop_get_type();
GType gst_bayer_stats_get_type();
GType gst_bayer_jpeg_enc_get_type();
GType gst_bayer_jpeg_dec_get_type();

}  // namespace bayerpacked
