// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "raw/error.h"

namespace bayerpacked::raw {

// Runs a check that serves both caps and properties, on values that came from properties. What it
// throws becomes a SettingError, with the same words and source line.
template <typename Check>
auto blaming_settings(const Check& check) {
  try {
    return check();
  } catch (const Error& error) {
    throw SettingError(MessageStart(error.what(), error.where()));
  }
}

}  // namespace bayerpacked::raw
