#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs every pipeline that the README and docs/ print, in order, and looks at what each made.

A window becomes a file. A camera becomes colour bars, except with --cameras, which is for the
guest: it runs only the pipelines that have a camera, on the real devices.
"""
import re
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parents[2]
CAMERA = re.compile(r"\b(v4l2packedsrc|v4l2src)\b([^!]*)!")
STAND_INS = {
    "v4l2packedsrc": "! video/x-bayer,format=rggb,width=640,height=480 ! bayerpackedpack !",
    "v4l2src": "! capsfilter caps='video/x-bayer,width=640,height=480;video/x-raw,width=640' !",
}
WINDOW = "video/x-raw,format=RGB ! filesink location=window.rgb"
DECODERS = {".png": "pngdec", ".mp4": "qtdemux ! h264parse ! openh264dec"}
# These come in pairs, which exchanges.py runs.
NEEDS_PARTNER = re.compile(r"\b(shm|udp)(src|sink)\b")
# It needs a sensor of its own, which new_sensor.py simulates.
NEW_SENSOR = ROOT / "docs/new-sensor.md"
TEST_CAMERA = "/dev/video10"
TEST_BOARD = "/dev/video16"


def commands_in(page: Path) -> Iterator[str]:
    for block in re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL):
        for line in block.replace("\\\n", " ").splitlines():
            line = line.removeprefix("./run ")
            if line.startswith(("gst-launch-1.0", "tests/examples/")):
                yield line


def commands() -> Iterator[str]:
    recipes = ROOT / "docs/recipes.md"
    for page in [ROOT / "README.md", recipes,
                 *sorted(set(ROOT.glob("docs/*.md")) - {recipes, NEW_SENSOR})]:
        yield from commands_in(page)


def adapted(command: str, cameras: bool) -> str:
    def source(found: re.Match[str]) -> str:
        if not cameras:
            return f"videotestsrc num-buffers=3 {STAND_INS[found[1]]}"
        path = TEST_BOARD if "auto-exposure" in found[2] else TEST_CAMERA
        device = f"device={path}" if found[1] == "v4l2packedsrc" else ""
        return f"{found[1]} {found[2]} {device} num-buffers=3 !"

    command = CAMERA.sub(source, command).replace("autovideosink", WINDOW)
    if not cameras:  # The stand-in's bytes really are what their label says.
        command = command.replace("input-format=", "check-label=false input-format=")
    return f"{ROOT}/{command}" if command.startswith("tests/") else command


def run(command: str, folder: Path) -> str:
    result = subprocess.run(command, shell=True, cwd=folder, text=True, timeout=300,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert result.returncode == 0, result.stdout
    assert not re.search("WARNING|CRITICAL|ERROR", result.stdout), result.stdout
    return result.stdout


def check_bars(picture: bytes, binning: int) -> None:
    """The first row of 640 RGB pixels must have the red and the blue bar in their places."""
    red, blue = (picture[3 * (x // binning):][:3] for x in (500, 590))
    assert red[0] > 150 and max(red[1:]) < 60 and blue[2] > 150 and max(blue[:2]) < 60, (red, blue)


def bits_per_sample(dng: bytes) -> int:
    (directory,) = struct.unpack_from("<I", dng, 4)
    (count,) = struct.unpack_from("<H", dng, directory)
    entries = struct.iter_unpack("<H6xH2x", dng[directory + 2:][:12 * count])
    return next(int(value) for tag, value in entries if tag == 258)


def check_output(file: Path, of_bars: bool, binning: int) -> None:
    contents = file.read_bytes()
    assert len(contents) > 1000, file
    if file.suffix == ".dng":
        assert contents.startswith(b"II*\0") and b"gst-bayerpacked" in contents, file
        # No recipe may narrow what it records.
        assert not of_bars or bits_per_sample(contents) >= 10, file
    elif of_bars and file.suffix == ".rgb":
        check_bars(contents, binning)
    elif of_bars and file.suffix in DECODERS:
        run(f"gst-launch-1.0 filesrc location={file} ! {DECODERS[file.suffix]} ! videoconvert ! "
            f"{WINDOW}", file.parent)
        check_bars((file.parent / "window.rgb").read_bytes(), binning)


def main() -> None:
    cameras = sys.argv[1:] == ["--cameras"]
    chosen = [command for command in commands()
              if not NEEDS_PARTNER.search(command) and (not cameras or CAMERA.search(command))]
    assert len(chosen) >= 4, chosen
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for printed in chosen:
            command = adapted(printed, cameras)
            print(command, flush=True)
            (folder / "window.rgb").unlink(missing_ok=True)
            said = run(command, folder)
            if "to_numpy.py" in command:
                assert said.strip() in (ROOT / "docs/recipes.md").read_text(), said
                continue
            written = re.findall(r"filesink location=(\S+)", command)
            assert written, command
            for pattern in written:
                check_output(folder / (pattern % 0 if "%" in pattern else pattern),
                             of_bars=not cameras and "input-format" not in command,
                             binning=2 if "binning=2" in command else 1)


if __name__ == "__main__":
    main()
