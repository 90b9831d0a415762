// SPDX-License-Identifier: LGPL-2.1-or-later
#include "glue/report.h"

namespace bayerpacked {

void post(gpointer element, GstMessageType type, const std::exception& what) noexcept {
  GQuark domain = GST_CORE_ERROR;
  gint code = GST_CORE_ERROR_FAILED;
  if (const auto* fault = dynamic_cast<const ResourceError*>(&what)) {
    domain = GST_RESOURCE_ERROR;
    code = fault->code();
  } else if (dynamic_cast<const raw::Error*>(&what) != nullptr) {
    domain = GST_STREAM_ERROR;
    code = GST_STREAM_ERROR_FORMAT;
  }
  // A message may repeat whatever the user typed.
  gchar* text = g_utf8_make_valid(what.what(), -1);
  // Of an info message gst-launch-1.0 prints only the debug text.
  gchar* debug = type == GST_MESSAGE_INFO ? g_strdup(text) : nullptr;
  gst_element_message_full(GST_ELEMENT(element), type, domain, code, text, debug, __FILE__,
                           GST_FUNCTION, __LINE__);
}

}  // namespace bayerpacked
