// SPDX-License-Identifier: LGPL-2.1-or-later
#include "glue/held_setting.h"

namespace bayerpacked {

void HeldSetting::hold(GstElement* element, const raw::Error& fault) {
  if (last_fault_ == fault.what())
    return;
  last_fault_ = fault.what();
  post(element, GST_MESSAGE_WARNING,
       raw::SettingError({last_fault_, fault.where()},
                         ". The last good setting stays in force until this one fits"));
}

}  // namespace bayerpacked
