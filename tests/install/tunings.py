#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""bayerdevelop must find in each real tuning file what Python's own reader finds. They are in
Debian's libcamera-ipa; without it the test is skipped."""
import json
import sys
from pathlib import Path
from typing import Any

import gi
import numpy as np

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

SKIPPED = 77


def settings_after_grey(file: Path, black: int, red: float, blue: float,
                        properties: str = "") -> list[float]:
    """The black level, the gains and the matrix in use after a frame of grey in that light."""
    frame = black + np.tile(np.array([[red, 1], [1, blue]]) * 20000, (8, 8))
    pipeline = Gst.parse_launch(
        "appsrc name=in caps=video/x-bayer,format=rggb16le,width=16,height=16,framerate=25/1 ! "
        f"bayerdevelop name=develop tuning-file={file} lens-shading=0 {properties} ! fakesink")
    pipeline.set_state(Gst.State.PAUSED)
    pipeline.get_by_name("in").emit("push-buffer",
                                    Gst.Buffer.new_wrapped(frame.astype("<u2").tobytes()))
    news = pipeline.get_bus().timed_pop_filtered(
        60 * Gst.SECOND, Gst.MessageType.ERROR | Gst.MessageType.ASYNC_DONE)
    assert news.type == Gst.MessageType.ASYNC_DONE, news.parse_error()
    develop = pipeline.get_by_name("develop")
    matrix = Gst.util_get_object_array(develop, "ccm")[1]
    found = [develop.get_property(name) for name in ("black-level", "red-gain", "blue-gain")]
    pipeline.set_state(Gst.State.NULL)
    return found + [matrix.get_nth(i) for i in range(9)]


def check_shading(file: Path, black: int, shading: dict[str, Any]) -> None:
    """A field that is shaded by the inverse of the tables must come out even."""
    kelvin, width, height = 3500, 320, 240
    luminance = np.array(shading["luminance_lut"])
    rows, columns = (12, 16) if luminance.size == 192 else (32, 32)
    frame = np.zeros((height, width))
    for y, x, name in (0, 0, "Cr"), (0, 1, ""), (1, 0, ""), (1, 1, "Cb"):
        gains = 1 + (luminance - 1) * shading["luminance_strength"]
        if known := shading.get("calibrations_" + name):
            colour = np.array([np.interp(kelvin, [each["ct"] for each in known], entries)
                               for entries in zip(*(each["table"] for each in known))])
            gains *= colour / colour.min()
        gains = gains.reshape(rows, columns)
        for cells, pixels in (columns, width), (rows, height):
            places = (np.arange(pixels) + 0.5) / pixels * cells - 0.5
            gains = np.array([np.interp(places, range(cells), line) for line in gains]).T
        frame[y::2, x::2] = (black + 16000 / gains)[y::2, x::2]
    pipeline = Gst.parse_launch(
        f"appsrc name=in caps=video/x-bayer,format=rggb16le,width={width},height={height},"
        f"framerate=25/1 ! bayerdevelop tuning-file={file} auto-levels=false "
        f"white-balance=temperature temperature={kelvin} ccm=<1,0,0,0,1,0,0,0,1> ! "
        "video/x-raw,format=RGB ! appsink name=out")
    pipeline.set_state(Gst.State.PLAYING)
    pipeline.get_by_name("in").emit("push-buffer",
                                    Gst.Buffer.new_wrapped(frame.astype("<u2").tobytes()))
    picture = pipeline.get_by_name("out").emit("try-pull-sample", 60 * Gst.SECOND).get_buffer()
    colours = np.frombuffer(picture.extract_dup(0, picture.get_size()), np.uint8).reshape(-1, 3)
    pipeline.set_state(Gst.State.NULL)
    assert np.ptp(colours, axis=0).max() <= 2, (file, np.ptp(colours, axis=0))


def check(file: Path) -> None:
    root = json.loads(file.read_text())
    tuning = {name: value for entry in root.get("algorithms", [root])
              for name, value in entry.items()}
    black = tuning["rpi.black_level"]["black_level"]
    if "luminance_lut" in tuning.get("rpi.alsc", {}):
        check_shading(file, black, tuning["rpi.alsc"])
    balance = tuning.get("rpi.awb", {})
    curve = np.array([[4500, 0.5, 0.5]])
    if "ct_curve" in balance and balance.get("bayes", 1):
        sensitivities = [1, balance.get("sensitivity_r", 1), balance.get("sensitivity_b", 1)]
        curve = np.reshape(balance["ct_curve"], (-1, 3)) / sensitivities
    matrices = tuning.get("rpi.ccm", {}).get("ccms", [])
    for kelvin, red, blue in curve:
        expected = [black, 1 / red, 1 / blue] + [
            np.interp(kelvin, [each["ct"] for each in matrices],
                      [each["ccm"][i] for each in matrices]) for i in range(9 if matrices else 0)]
        # Some files have matrices 2 K apart, which no measured temperature tells apart.
        stated = f"white-balance=temperature temperature={round(kelvin)}"
        found = (settings_after_grey(file, black, red, blue)[:3] +
                 settings_after_grey(file, black, red, blue, stated)[3:len(expected)])
        assert np.allclose(found, expected, rtol=0, atol=0.03), (file, kelvin, found, expected)


def main() -> None:
    Gst.init(None)
    files = sorted(Path("/usr/share/libcamera/ipa").glob("r*pi/**/*.json"))
    for file in files:
        check(file)
    print(len(files), "files")
    sys.exit(0 if files else SKIPPED)


if __name__ == "__main__":
    main()
