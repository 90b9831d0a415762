// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

namespace bayerpacked::v4l2 {

GType gst_v4l2_packed_src_get_type();
GType gst_v4l2_packed_device_provider_get_type();

}  // namespace bayerpacked::v4l2
