#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""What the built plugins show to the outside. Usage: plugins.py PLUGIN.so..."""
import subprocess
import sys
from pathlib import Path

import gi

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # noqa: E402

MANUAL = (Path(__file__).parents[2] / "docs" / "elements.md").read_text()


def check_exports(path: str, name: str) -> None:
    listing = subprocess.check_output(["nm", "-D", "--defined-only", path], text=True)
    exported = {line.split()[-1] for line in listing.splitlines()}
    assert exported == {f"gst_plugin_{name}_get_desc", f"gst_plugin_{name}_register"}, exported


def check_explained(factory: Gst.ElementFactory) -> None:
    """gst-inspect-1.0 and the manual both explain the element and each property of ours."""
    name = factory.get_name()
    inspected = subprocess.check_output(["gst-inspect-1.0", name], text=True)
    assert len(factory.get_metadata("description").split()) >= 5, name
    section = MANUAL.split(f"\n## {name}\n")[1].split("\n## ")[0]
    ours = [spec for spec in GObject.list_properties(factory.create())
            if spec.owner_type.name.startswith(("GstBayer", "GstV4l2Packed"))]
    assert ours, name
    for spec in ours:
        assert len(spec.blurb.split()) >= 4 and spec.blurb in inspected, (name, spec.name)
        assert f"`{spec.name}`" in section, (name, spec.name)


def main() -> None:
    Gst.init(None)
    for path in sys.argv[1:]:
        name = Path(path).stem.removeprefix("libgst")
        check_exports(path, name)
        features = Gst.Registry.get().get_feature_list_by_plugin(name)
        factories = [each for each in features if isinstance(each, Gst.ElementFactory)]
        assert factories, name
        for factory in factories:
            check_explained(factory)


if __name__ == "__main__":
    main()
