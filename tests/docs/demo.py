#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""demo.py FILE.png: one generated scene as a packed frame, by three routes: the unpacker and
bayer2rgb, bayerdevelop, and bayerdevelop with enhance and a tuning file. Run it with ./run."""
import colorsys
import json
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


def falloff(y: NDArray[np.float64], x: NDArray[np.float64]) -> NDArray[np.float64]:
    """The share of red, green and blue that the lens passes. Red falls off fastest."""
    squared = ((x - WIDTH / 2) ** 2 + (y - HEIGHT / 2) ** 2) / ((WIDTH ** 2 + HEIGHT ** 2) / 4)
    return np.stack([1 / (1 + strength * squared) for strength in (1.9, 1.3, 1.3)], axis=-1)


def tuning() -> str:
    """The sensor's black level, and shading tables of 16x12 that undo the lens."""
    y, x = np.mgrid[:12, :16] + 0.5
    red, green, _ = (1 / falloff(y * HEIGHT / 12, x * WIDTH / 16)).reshape(-1, 3).T
    return json.dumps({"rpi.black_level": {"black_level": 4096}, "rpi.alsc": {
        "luminance_lut": green.tolist(), "luminance_strength": 1,
        "calibrations_Cr": [{"ct": 5000, "table": (red / green).tolist()}]}})


def frame() -> bytes:
    """A stop too dark, noisy and with hot pixels, as 10-bit RGGB words with a black level of 64."""
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    spots = np.linspace(-0.55, 0.55, 5)
    light = np.mean([scene(y + down, x + right) for down in spots for right in spots], axis=0)
    codes = 0.5 * 959 * (light @ SENSOR.T * falloff(y, x))[y, x, x % 2 + y % 2]
    random = np.random.default_rng(1)
    codes += random.normal(0, np.sqrt(1 + 0.15 * codes))
    codes[random.random(codes.shape) < 0.0005] = 959
    return bytes((64.5 + codes).astype("<u2").tobytes())


def main(picture: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "scene.raw").write_bytes(frame())
        Path(folder, "tuning.json").write_text(tuning())
        command = (
            f"gst-launch-1.0 -q filesrc location=scene.raw ! bayerpackedparse format=rggb10le "
            f"width={WIDTH} height={HEIGHT} stride={2 * WIDTH} ! bayerpackedpack ! "
            "video/x-bayer,format=rggb10p ! tee name=packed "
            "packed. ! queue ! bayerpackedunpack ! bayer2rgb ! videoconvert ! "
            "video/x-raw,format=RGB ! all. packed. ! queue ! bayerdevelop ! all. "
            "packed. ! queue ! bayerdevelop enhance=true tuning-file=tuning.json ! all. "
            f"compositor name=all background=white sink_1::xpos={WIDTH + 8} "
            f"sink_2::xpos={2 * (WIDTH + 8)} ! "
            "video/x-raw,format=RGB ! pngenc ! filesink location=all.png")
        print(command, file=sys.stderr)
        subprocess.run(shlex.split(command), check=True, cwd=folder)
        picture.write_bytes(Path(folder, "all.png").read_bytes())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
