// SPDX-License-Identifier: LGPL-2.1-or-later
// GstBayerFilter: the base of the elements that turn one raw frame into another.
#pragma once

#include <gst/base/gstbasetransform.h>

#include "bayerpacked/filter/operation.h"

namespace bayerpacked {

class FilterState;

struct GstBayerFilter {
  GstBaseTransform parent;
  FilterState* state;
};

struct GstBayerFilterClass {
  GstBaseTransformClass parent;
};

GType gst_bayer_filter_get_type();

// Each subclass calls this from its instance init.
void filter_set_up(gpointer filter, std::unique_ptr<Operation> operation,
                   GstDebugCategory* category);

Operation& filter_operation(gpointer filter);
FilterSettings filter_settings(gpointer filter);
// From any thread. The change takes effect between two frames.
void filter_change(gpointer filter, const std::function<void(FilterSettings&)>& change);

}  // namespace bayerpacked
