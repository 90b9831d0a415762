// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include "support/plugins.h"

namespace test {

// With our plugins alone, and GLib's warnings fatal. Only the first call does anything.
inline void start_gstreamer() {
  if (gst_is_initialized())
    return;
  g_setenv("GST_REGISTRY_DISABLE", "yes", TRUE);
  gst_init(nullptr, nullptr);
  g_log_set_always_fatal(static_cast<GLogLevelFlags>(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING));
  register_plugins();
}

}  // namespace test
