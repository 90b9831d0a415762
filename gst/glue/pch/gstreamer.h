// SPDX-License-Identifier: LGPL-2.1-or-later
// Precompiled, for speed alone: each file still includes what it uses.
#include <gst/video/video.h>

#include "raw/pch/standard.h"
