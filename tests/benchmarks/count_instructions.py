#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints instructions per pixel. Usage: count_instructions.py SYSROOT PROGRAM"""
import subprocess
import sys


def count(sysroot: str, program: str) -> dict[str, dict[str, float]]:
    """QEMU logs one line for each instruction, ending in the name of its function."""
    command = ["qemu-aarch64", "-L", sysroot, "-cpu", "cortex-a72", "-singlestep",
               "-d", "exec,nochain", program]
    marks: list[int] = []
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as qemu:
        assert qemu.stdout and qemu.stderr
        for number, line in enumerate(qemu.stderr):
            if line.endswith(b" trace_marker\n"):
                marks.append(number)
        stretches = qemu.stdout.read().decode().splitlines()
    if qemu.returncode != 0 or len(marks) != 2 * len(stretches):
        sys.exit(f"{program} exited with {qemu.returncode} after {len(marks)} markers")

    table: dict[str, dict[str, float]] = {}
    for stretch, start, end in zip(stretches, marks[::2], marks[1::2]):
        row, column, pixels = stretch.split("\t")
        table.setdefault(row, {})[column] = (end - start) / int(pixels)
    return table


def main() -> None:
    print("| work | path | instructions a pixel | scalar reference | plain loop |")
    print("|---|---|--:|--:|--:|")
    for row, counts in count(sys.argv[1], sys.argv[2]).items():
        path, fastest = next(iter(counts.items()))
        plain = f"{counts['plain loop']:.2f}" if "plain loop" in counts else ""
        print(f"| {row} | {path} | {fastest:.2f} | {counts['scalar']:.0f} | {plain} |")


if __name__ == "__main__":
    main()
