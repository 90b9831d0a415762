// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

namespace test {

// Tests link the plugins in: GStreamer's scanner could not load one built with a sanitizer.
void register_plugins();

}  // namespace test
