#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Reads a raw dump as numpy arrays. Usage: to_numpy.py FILE FORMAT WIDTH HEIGHT"""
import sys
from typing import Iterator

import gi
import numpy as np
import numpy.typing as npt

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

COMPLAINTS = Gst.MessageType.ERROR | Gst.MessageType.WARNING


def frames(path: str, raw_format: str, width: int, height: int) -> Iterator[npt.NDArray[np.uint16]]:
    """Yields each frame with its samples at the top of 16-bit words."""
    Gst.init(None)
    pipeline = Gst.parse_launch(
        f"filesrc name=file ! bayerpackedparse name=parse width={width} height={height} ! "
        "bayerpackedunpack ! video/x-bayer,format={bggr16le,gbrg16le,grbg16le,rggb16le};"
        "video/x-raw,format=GRAY16_LE ! appsink name=out sync=false max-buffers=2"
    )
    pipeline.get_by_name("file").set_property("location", path)
    pipeline.get_by_name("parse").set_property("format", raw_format)
    out = pipeline.get_by_name("out")
    pipeline.set_state(Gst.State.PLAYING)
    try:
        while True:
            sample = out.emit("try-pull-sample", Gst.SECOND // 10)
            if message := pipeline.get_bus().pop_filtered(COMPLAINTS):
                if message.type == Gst.MessageType.ERROR:
                    raise RuntimeError(message.parse_error()[0].message)
                print(message.parse_warning()[0].message, file=sys.stderr)
            if sample:
                data = sample.get_buffer().extract_dup(0, sample.get_buffer().get_size())
                # Rows may be padded.
                yield np.frombuffer(data, "<u2").reshape(height, -1)[:, :width]
            elif not message and out.get_property("eos"):
                return
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    video = np.stack(list(frames(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))))
    print(video.shape, video.dtype, video.max())
