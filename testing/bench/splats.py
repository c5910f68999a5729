"""Squall Splats: the table of thresholds, Point Gaussian, and the cost of the tree."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import relocate
from harness import CORES, KLOT, SCRATCH, Row, paraview, tool
from many_radars import relocated


def measure(*arguments: object) -> Any:
    return tool(*arguments, program="splats")


def splats() -> Iterator[Row]:
    for name, path in KLOT.items():
        table = measure("table", path)
        for row in table:
            what = f"splats, {name}, {row['view']}, {row['pixels']} px"
            detail = f"{row['splats']} splats, {row['seconds'] * 1e3:.0f} ms"
            if row["pixels"]:
                yield Row(f"{what}: dB", row["psnr"], detail, 38 if row["pixels"] == 2 else None)
            else:
                yield Row(f"{what}: ms", row["seconds"] * 1e3, detail)
        steps = [b["seconds"] / a["seconds"] for a, b in pairwise(table) if b["pixels"] > 2]
        yield Row(f"splats, {name}: most time over the finer row's", max(steps), at_most=1)
        gates = SCRATCH / "gates.bin"
        measure("gates", path, gates)
        for view, result in paraview("splats", path, gates).items():
            ours, stock = result["squall"], result["stock"]
            what = f"splats, {name}, {view}: times faster than Point Gaussian"
            detail = f"{ours * 1e3:.0f} ms; {stock * 1e3:.0f} ms"
            yield Row(what, stock / ours, detail, at_least=18)
        gates.unlink()
        one, unpack = measure("build", path), tool("unpack", CORES, path)["seconds"]
        detail = f"{one['seconds']:.2f} s for {one['gates']} gates; libbz2 {unpack:.2f} s"
        what = f"splats, {name}"
        yield Row(f"{what}: read and build over libbz2", one["seconds"] / unpack, detail, None, 1)
        yield Row(f"{what}: bytes a gate", one["bytes"] / one["gates"], at_most=40)
        ten = measure("build", *relocate.write_all(SCRATCH / f"ten_{name}", 10, [path]))
        growth = ten["seconds"] / ten["gates"] / (one["seconds"] / one["gates"])
        detail = f"{ten['seconds']:.2f} s for {ten['gates']} gates"
        yield Row(f"{what}: time a gate, ten radars over one", growth, detail, at_most=1.25)


def national() -> Iterator[Row]:
    result = measure("nation", *relocated())
    detail = f"{result['gates']} gates, {result['bytes'] / 1e6:.0f} MB of pages"
    yield Row("national splats, 160 relocated: build, s", result["build"], detail)
    yield Row("national splats: peak MB", result["peak_mb"], at_most=2000)
    yield Row("national splats: frame, s", result["warm"], f"the first {result['first']:.2f} s")
