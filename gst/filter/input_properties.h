// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "glue/input.h"
#include "glue/property.h"

namespace bayerpacked {

// Both are for a subclass of GstBayerFilter.
void install_threads_property(gpointer klass);

// input-format, input-width, stride, sample-shift, check-label and the crops.
void install_input_properties(gpointer klass);
// The same for any other element.
void install_input_properties(const Properties<InputSettings>& properties);

}  // namespace bayerpacked
