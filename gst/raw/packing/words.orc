# SPDX-License-Identifier: LGPL-2.1-or-later
# `up` brings a sample to the top of its word, `mask` clears what is below it, and `down` sets the
# output's depth.

.function bayerpacked_orc_rescale
.dest 2 out uint16_t
.source 2 in uint16_t
.param 2 up
.param 2 mask
.param 2 down
.temp 2 t

shlw t, in, up
andw t, t, mask
shruw out, t, down


.function bayerpacked_orc_rescale_swap
.dest 2 out uint16_t
.source 2 in uint16_t
.param 2 up
.param 2 mask
.param 2 down
.temp 2 t

shlw t, in, up
andw t, t, mask
shruw t, t, down
swapw out, t


.function bayerpacked_orc_narrow
.dest 1 out uint8_t
.source 2 in uint16_t
.param 2 up
.temp 2 t

shlw t, in, up
convhwb out, t


.function bayerpacked_orc_widen
.dest 2 out uint16_t
.source 1 in uint8_t
.param 2 up
.temp 2 t

convubw t, in
shlw out, t, up


.function bayerpacked_orc_swap_rescale
.dest 2 out uint16_t
.source 2 in uint16_t
.param 2 up
.param 2 mask
.param 2 down
.temp 2 t

swapw t, in
shlw t, t, up
andw t, t, mask
shruw out, t, down


.function bayerpacked_orc_swap_rescale_swap
.dest 2 out uint16_t
.source 2 in uint16_t
.param 2 up
.param 2 mask
.param 2 down
.temp 2 t

swapw t, in
shlw t, t, up
andw t, t, mask
shruw t, t, down
swapw out, t


.function bayerpacked_orc_swap_narrow
.dest 1 out uint8_t
.source 2 in uint16_t
.param 2 up
.temp 2 t

swapw t, in
shlw t, t, up
convhwb out, t
