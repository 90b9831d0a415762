// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

namespace bayerpacked::dng {

GType gst_bayer_dng_dec_get_type();

}  // namespace bayerpacked::dng
