#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Follows docs/new-sensor.md with a simulated sensor, and checks the picture that it ends with.

With a file name, it keeps the report there."""
import shutil
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

sys.dont_write_bytecode = True
from pipelines import NEW_SENSOR, commands_in, run  # noqa: E402

Floats = NDArray[np.float64]
WIDTH, HEIGHT, FRAMES = 640, 480, 8
BLACK, BAD_COLUMN, PITCH = 50, 40, 64
WALL = 120
# The ColorChecker in sRGB, as X-Rite publishes it.
CHART = np.array([list(bytes.fromhex(colour)) for colour in """
    735244 c29682 627a9d 576c43 8580b1 67bdaa d67e2c 505ba6 c15a63 5e3c6c 9dbc40 e0a32e
    383d96 469449 af363c e7c71f bb5695 0885a1 f3f3f2 c8c8c8 a0a0a0 7a7a79 555555 343434
    """.split()], dtype=float)
SENSOR = np.diag([0.5, 1, 0.7]) @ np.linalg.inv([[2.1, -0.9, -0.2], [-0.3, 1.5, -0.2],
                                                 [0.1, -0.9, 1.8]])
Y, X = np.mgrid[:HEIGHT, :WIDTH]


def linear(srgb: Floats) -> Floats:
    return np.where(srgb < 10.3, srgb / 255 / 12.92, ((srgb / 255 + 0.055) / 1.055) ** 2.4)


def centre_of(patch: int) -> tuple[int, int]:
    return 144 + PITCH * (patch // 6), 160 + PITCH * (patch % 6)


def chart() -> Floats:
    srgb = np.full((HEIGHT, WIDTH, 3), float(WALL))
    srgb[104:376, 120:520] = 30
    for patch, colour in enumerate(CHART):
        y, x = centre_of(patch)
        srgb[y - 27:y + 27, x - 27:x + 27] = colour
    return linear(srgb)


def dump_of(light: Floats, seed: int) -> bytes:
    """Through a lens that darkens and tints the corners, as 10-bit MIPI frames."""
    squared = ((X - WIDTH / 2) ** 2 + (Y - HEIGHT / 2) ** 2) / 400 ** 2
    falloff = 1 / (1 + squared[..., None] * [1.4, 1.0, 1.1])
    codes = 850 * (light @ SENSOR.T * falloff)[Y, X, X % 2 + Y % 2]
    noise = np.random.default_rng(seed).normal(size=(FRAMES, HEIGHT, WIDTH))
    frames = BLACK + codes + noise * np.sqrt(1.5 + 0.1 * codes)
    frames[..., BAD_COLUMN] += 120
    groups = frames.round().clip(0, 1023).astype(np.uint16).reshape(-1, 4)
    low_bits = ((groups & 3) << [0, 2, 4, 6]).sum(axis=1)
    return bytes(np.column_stack([groups >> 2, low_bits]).astype(np.uint8).tobytes())


def errors_in(picture: str, folder: Path) -> tuple[float, float]:
    """In 8-bit steps: the chart's mean error at the best exposure, and the wall's unevenness."""
    run(f"gst-launch-1.0 filesrc location={picture} ! pngdec ! videoconvert ! "
        "video/x-raw,format=RGB ! filesink location=picture.rgb", folder)
    rgb = np.fromfile(folder / "picture.rgb", np.uint8).reshape(HEIGHT, WIDTH, 3).astype(float)
    patches = np.array([rgb[y - 9:y + 9, x - 9:x + 9].mean(axis=(0, 1))
                        for y, x in map(centre_of, range(24))])
    error = min(np.abs((patches + 14) * gain - 14 - CHART).mean()
                for gain in np.linspace(0.8, 1.25, 91))
    return float(error), float(np.ptp(rgb[20:100, 2:-2].mean(axis=0)))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scenes = {"dark": 0 * chart(), "flat": 0 * chart() + 0.6, "chart": chart()}
        for seed, (scene, light) in enumerate(scenes.items()):
            (folder / f"{scene}.raw").write_bytes(dump_of(light, seed))
        said = [run(command, folder) for command in commands_in(NEW_SENSOR)]
        print(*said)
        assert "rggb10p" in said[0] and "640" in said[0], said[0]
        words = "".join(ElementTree.parse(folder / "report.svg").getroot().itertext())
        assert f"Column {BAD_COLUMN} is" in words, words
        before, after = errors_in("first.png", folder), errors_in("calibrated.png", folder)
        print(before, after)
        assert before[0] > 6 and before[1] > 20, before
        assert after[0] < 2.5 and after[1] < 6, after
        if sys.argv[1:]:
            shutil.copy(folder / "report.svg", sys.argv[1])


if __name__ == "__main__":
    main()
