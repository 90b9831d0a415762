// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/error.h"

namespace bayerpacked::raw {

// An application's global locale must not put separators into sizes.
TextStream::TextStream() { imbue(std::locale::classic()); }

TextStream::~TextStream() = default;

std::string TextStream::result() const { return str(); }

}  // namespace bayerpacked::raw
