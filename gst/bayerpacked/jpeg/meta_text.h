// SPDX-License-Identifier: LGPL-2.1-or-later
// A buffer's metas of ours as lines of text, for a recording. docs/recording.md has their form.
#pragma once

#include <gst/gst.h>

#include <string>

namespace bayerpacked {

std::string meta_text_of(GstBuffer* buffer);

// The text may be anybody's, which is why GstStructure's own parser is not used. Lines that mean
// nothing to this release are passed over.
void add_metas_from(std::string_view text, GstBuffer* buffer);

}  // namespace bayerpacked
