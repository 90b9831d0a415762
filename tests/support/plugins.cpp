// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/plugins.h"

#include <gst/gst.h>

extern "C" {
GST_PLUGIN_STATIC_DECLARE(bayerpacked);
GST_PLUGIN_STATIC_DECLARE(bayerdng);
GST_PLUGIN_STATIC_DECLARE(v4l2packed);
}

void test::register_plugins() {
  GST_PLUGIN_STATIC_REGISTER(bayerpacked);
#ifdef HAVE_BAYERDNG
  GST_PLUGIN_STATIC_REGISTER(bayerdng);
#endif
#ifdef HAVE_V4L2PACKED
  GST_PLUGIN_STATIC_REGISTER(v4l2packed);
#endif
}
