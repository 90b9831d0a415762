// SPDX-License-Identifier: LGPL-2.1-or-later
// Precompiled, for speed alone: each file still includes what it uses.
#include <random>

#include "glue/pch/gstreamer.h"
#include "support/pipeline.h"
