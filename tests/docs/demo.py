#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""demo.py FILE.png: one generated scene as a packed frame, through the unpacker and bayer2rgb at
the left, and through bayerdevelop at the right. Run it with ./run."""
import colorsys
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

WIDTH, HEIGHT = 440, 300
# What a small sensor makes of linear sRGB: washed out, and greenest.
SENSOR = np.diag([0.55, 1, 0.65]) @ np.linalg.inv([[1.7, -0.5, -0.2], [-0.35, 1.8, -0.45],
                                                   [-0.05, -0.6, 1.65]])


def scene(y: NDArray[np.float64], x: NDArray[np.float64]) -> NDArray[np.float64]:
    """A test chart in linear light: hues, greys, a star and a fan of fine lines."""
    light = np.full((*x.shape, 3), 0.14)
    for i in range(8):
        column = abs(x - 45 - 50 * i) < 22
        light[column & (abs(y - 38) < 22)] = colorsys.hsv_to_rgb(i / 8, 0.92, 0.7)
        light[column & (abs(y - 86) < 18)] = 0.85 * (i / 7) ** 2.2
    star = np.hypot(x - 115, y - 203) < 84
    light[star] = np.where(np.sin(28 * np.arctan2(y - 203, x - 115)) > 0, 0.8, 0.02)[star, None]
    fan = (abs(x - 320) < 97) & (abs(y - 203) < 84)
    light[fan] = np.where(np.sin((x - 320) * 280 / (y + 20)) > 0, 0.8, 0.02)[fan, None]
    return light


def frame() -> bytes:
    """A stop and a half too dark, with a black level of 64, as 10-bit RGGB words."""
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    spots = np.linspace(-0.55, 0.55, 5)
    light = np.mean([scene(y + down, x + right) for down in spots for right in spots], axis=0)
    mosaic = (light @ SENSOR.T)[y, x, x % 2 + y % 2]
    grain = np.random.default_rng(1).normal(0, 0.6, mosaic.shape)
    return bytes((64.5 + 0.35 * 959 * mosaic + grain).astype("<u2").tobytes())


def main(picture: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "scene.raw").write_bytes(frame())
        command = (
            f"gst-launch-1.0 -q filesrc location=scene.raw ! bayerpackedparse format=rggb10le "
            f"width={WIDTH} height={HEIGHT} stride={2 * WIDTH} ! bayerpackedpack ! "
            "video/x-bayer,format=rggb10p ! tee name=packed "
            "packed. ! queue ! bayerpackedunpack ! bayer2rgb ! videoconvert ! "
            "video/x-raw,format=RGB ! both. packed. ! queue ! bayerdevelop ! both. "
            f"compositor name=both background=white sink_1::xpos={WIDTH + 8} ! "
            "video/x-raw,format=RGB ! pngenc ! filesink location=both.png")
        print(command, file=sys.stderr)
        subprocess.run(shlex.split(command), check=True, cwd=folder)
        picture.write_bytes(Path(folder, "both.png").read_bytes())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
