#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Makes docs/images: each mistake of the troubleshooting page, made on a generated frame, the
README's picture, and the chart of the performance page, from its table. Run it with ./run."""
import subprocess
import tempfile
from pathlib import Path

import demo
import numpy as np

DOCS = Path(__file__).resolve().parents[2] / "docs"
WIDTH, HEIGHT, STRIDE = 160, 96, 208


def scene() -> bytes:
    """Coloured discs on a grey ramp, as a 10-bit RGGB sensor sees them, in 16-bit words."""
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    light = np.repeat((0.05 + 0.3 * x / WIDTH)[..., None], 3, axis=2)
    for channel in range(3):
        light[np.hypot(x - 32 - 48 * channel, y - 48) < 20] = 0.02 + 0.4 * np.eye(3)[channel]
    colour = x % 2 + y % 2
    mosaic = (light * [0.55, 1, 0.65])[y, x, colour]
    grain = np.random.default_rng(1).normal(0, 1.5, mosaic.shape)
    return bytes((64 + 959 * mosaic + grain).astype("<u2").tobytes())


def launch(pipeline: str) -> None:
    subprocess.run(["gst-launch-1.0", "-q", *pipeline.split()], check=True,
                   stdout=subprocess.DEVNULL)


def mistakes(folder: Path) -> None:
    (folder / "scene").write_bytes(scene())
    launch(f"filesrc location={folder}/scene ! bayerpackedparse format=rggb10le width={WIDTH} "
           f"height={HEIGHT} ! bayerpackedpack ! video/x-bayer,format=rggb10p,stride={STRIDE} ! "
           f"filesink location={folder}/packed")
    levels = "! bayerlevels black-level=4096"
    manual = f"{levels} white-balance=manual"
    for name, (raw_format, stride, rest) in {
        "right": ("rggb10p", STRIDE, levels),
        "stripes": ("rggb", STRIDE, levels),
        "slanted": ("rggb10le", 2 * WIDTH + 4, levels),
        "green": ("rggb10p", STRIDE, manual),
        "dark": ("rggb10p", STRIDE, f"{levels} transfer=linear"),
        "noise": ("rggb10lsb", STRIDE, levels),
        "swapped": ("bggr10p", STRIDE, levels),
    }.items():
        file = folder / ("scene" if raw_format.endswith("le") else "packed")
        launch(f"filesrc location={file} ! bayerpackedparse format={raw_format} "
               f"width={WIDTH} height={HEIGHT - 2} stride={stride} ! bayerpackedunpack {rest} ! "
               "bayer2rgb ! videoconvert ! video/x-raw,format=RGB ! pngenc ! "
               f"filesink location={DOCS}/images/{name}.png")


def chart() -> str:
    table = (DOCS / "performance.md").read_text().split("| layout | ours")[1]
    rows = [[cell.strip() for cell in line.split("|")[1:]]
            for line in table.split("\n\n")[0].splitlines()[2:]]
    left, unit, longest, step = 70, 150, 3.0, 20
    bottom = 44 + step * len(rows)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="570" height="{bottom + 22}" '
             'font-family="sans-serif" font-size="11">',
             '<rect width="100%" height="100%" fill="white"/>',
             f'<text x="{left}" y="15" font-size="13">4056x3040 to 16-bit: time over a memcpy of '
             'the output</text>',
             f'<text x="{left}" y="33" fill="#1f6fb2">bayerpackedunpack</text>',
             f'<text x="{left + 130}" y="33" fill="#777">plain loop, -O3 -march=native</text>']
    for index, cells in enumerate(rows):
        top = 42 + step * index
        parts.append(f'<text x="{left - 6}" y="{top + 12}" text-anchor="end">{cells[0]}</text>')
        for offset, ratio, fill in ((0, cells[1], "#1f6fb2"), (8, cells[4], "#bbb")):
            length = unit * min(float(ratio), longest)
            parts.append(f'<rect x="{left}" y="{top + offset}" width="{length:.0f}" height="8" '
                         f'fill="{fill}"/>')
            if float(ratio) > longest:
                parts.append(f'<text x="{left + length + 4:.0f}" y="{top + 16}">{ratio}</text>')
    for tick in range(int(longest) + 1):
        x = left + unit * tick
        parts.append(f'<path d="M{x} 40V{bottom}" stroke="{"#c00" if tick == 1 else "#ddd"}"/>')
        parts.append(f'<text x="{x}" y="{bottom + 14}" text-anchor="middle">{tick}</text>')
    return "\n".join([*parts, "</svg>\n"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        mistakes(Path(temporary))
    subprocess.run([Path(__file__).with_name("new_sensor.py"), DOCS / "images/report.svg"],
                   check=True)
    demo.main(DOCS / "images/routes.png")
    (DOCS / "images/performance.svg").write_text(chart())
