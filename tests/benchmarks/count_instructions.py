#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints instructions and estimated cycles a pixel, and fails if a layout loses to its plain loop.

Usage: count_instructions.py SYSROOT PROGRAM [PART OF A ROW'S NAME]"""
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from typing import Iterable

CORES = ("cortex-a53", "cortex-a76")
# A block that runs more often than this for each row is part of a loop over pixels.
HOT_RUNS_A_ROW = 6
ROWS_SIMULATED = 2

Block = tuple[int, ...]  # its instructions


@dataclass
class Stretch:
    width: int
    rows: int
    blocks: list[Block]

    def instructions(self) -> float:
        return sum(map(len, self.blocks)) / (self.width * self.rows)

    def cycles(self, core: str) -> float:
        """Of what the loops run, at the pace of a few rows from the middle."""
        runs = Counter(self.blocks)
        hot = [block for block in self.blocks if runs[block] > HOT_RUNS_A_ROW * self.rows]
        window = hot[len(hot) // 2:][:len(hot) * ROWS_SIMULATED // self.rows]
        code = tuple(word for block in window for word in block)
        # Blocks differ in length, so the window is not exactly those rows' share.
        share = len(code) / sum(map(len, hot))
        return cycles_of(code, core) / (share * self.width * self.rows)


def output_of(command: list[str], given: str) -> str:
    return subprocess.run(command, input=given, text=True, capture_output=True, check=True).stdout


@cache
def assembly_of(code: tuple[int, ...]) -> str:
    listing = "\n".join(" ".join(map(hex, word.to_bytes(4, "little"))) for word in code)
    return output_of(["llvm-mc", "--disassemble", "--triple=aarch64"], listing)


def cycles_of(code: tuple[int, ...], core: str) -> int:
    report = output_of(["llvm-mca", "-mtriple=aarch64", f"-mcpu={core}", "-iterations=1",
                        "-all-views=false", "-summary-view"], assembly_of(code))
    return int(re.findall(r"Total Cycles:\s+(\d+)", report)[0])


def traces_in(log: Iterable[bytes]) -> list[list[Block]]:
    """QEMU lists a block's instructions when it first meets them, and logs each run of it."""
    known: dict[bytes, Block] = {}
    listed: list[int] = []
    traces: list[list[Block]] = []
    marks = 0
    for line in log:
        if line.startswith(b"0x"):
            listed.append(int(line.split()[1], 16))
        elif line.startswith(b"Trace"):
            if listed:
                known[line], listed = tuple(listed), []
            if line.endswith(b" trace_marker\n"):
                marks += 1
                traces += [[]] * (marks % 2)
            elif marks % 2 == 1:
                traces[-1].append(known[line])
    return traces


def measure(sysroot: str, program: list[str]) -> dict[str, dict[str, Stretch]]:
    command = ["qemu-aarch64", "-L", sysroot, "-cpu", "cortex-a72", "-d", "in_asm,exec,nochain"]
    with tempfile.NamedTemporaryFile() as log:
        labels = output_of([*command, "-D", log.name, *program], "").splitlines()
        traces = traces_in(log)
    assert len(traces) == len(labels), (len(traces), labels)
    table: dict[str, dict[str, Stretch]] = {}
    for label, blocks in zip(labels, traces):
        row, column, width, rows = label.split("\t")
        table.setdefault(row, {})[column] = Stretch(int(width), int(rows), blocks)
    return table


def figures_of(stretches: dict[str, Stretch]) -> list[float | None]:
    ours, plain = next(iter(stretches.values())), stretches.get("plain loop")
    counted = [ours, stretches.get("scalar"), plain, stretches.get("plain scalar"),
               stretches.get("ORC alone")]
    return [each.instructions() if each else None for each in counted] + [
        each.cycles(core) if each else None for core in CORES for each in (ours, plain)]


def main() -> None:
    table = measure(sys.argv[1], sys.argv[2:])
    print("| work | path | instructions a pixel | scalar reference | plain loop "
          "| plain, no vectors | ORC | A53 cycles | plain | A76 cycles | plain |")
    print("|---|---|" + "--:|" * 9)
    losers = []
    with ThreadPoolExecutor(2) as pool:
        for (row, stretches), figures in zip(table.items(), pool.map(figures_of, table.values())):
            cells = ["" if figure is None else f"{figure:.2f}" for figure in figures]
            print(f"| {row} | {next(iter(stretches))} | " + " | ".join(cells) + " |")
            ours, scalar, plain, plain_scalar, _, a53, plain_a53, a76, plain_a76 = (
                figure or 0 for figure in figures)
            if plain and (ours > plain or a53 > plain_a53 or a76 > plain_a76
                          or scalar > 2 * plain_scalar):
                losers.append(row)
    sys.exit(f"Slower than a plain loop allows: {', '.join(losers)}" if losers else None)


if __name__ == "__main__":
    main()
