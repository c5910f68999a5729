"""Mosaics: the real radars of the north-east, and a nation of relocated ones."""

import json
import math
import subprocess
from collections.abc import Iterator
from pathlib import Path

import relocate
from harness import CORES, KLOT, LEVEL2, SCRATCH, SQUALL, Row, build, pyart_grid, tool

# Three of the eight have storms, and every run of eight sites has the same mix.
MIX = [
    KLOT["rain"],
    LEVEL2 / "modern" / "KJGX20240131_235419_V06",
    LEVEL2 / "modern" / "KLOT20220317_000842_V06",
    KLOT["cells"],
    LEVEL2 / "modern" / "KTLX20260209_162244_V06",
    LEVEL2 / "storms" / "KSRX20200805_154019_V06",
    LEVEL2 / "modern" / "Level2_KFTG_20150430_1419.ar2v",
    LEVEL2 / "series" / "PAHG20190103_000326_V06",
]
NATION = SCRATCH / "relocated.squall"


def relocated() -> list[Path]:
    return relocate.write_all(SCRATCH / "relocated", 160, MIX)


def national() -> Iterator[Row]:
    paths = relocated()
    unpack = tool("unpack", CORES, *paths)["seconds"]
    tenth, _ = build(NATION, *paths[:16])
    seconds, peak_mb = build(NATION, *paths)
    detail = f"{seconds:.1f} s; libbz2 {unpack:.1f} s"
    yield Row(
        "national, 160 relocated: over libbz2's unpacking", seconds / unpack, detail, None, 0.7
    )
    yield Row("national: peak MB", peak_mb, at_most=2000)
    yield Row("national: 160 radars over 16", seconds / tenth, f"16 take {tenth:.1f} s", None, 12)
    size, runs = NATION.stat().st_size, tool("runs", NATION)["bytes"]
    detail = f"{size / 1e6:.0f} MB; {runs / 1e6:.0f} MB"
    yield Row("national: store over run-length coded bricks", size / runs, detail, at_most=2 / 3)


def flight() -> Iterator[Row]:
    subprocess.run([SQUALL, "build", *relocated(), "-o", NATION], check=True, capture_output=True)
    listing = subprocess.run([SQUALL, "info", "--json", NATION], check=True, capture_output=True)
    centre = json.loads(listing.stdout)
    _, latitude, longitude, _ = relocate.sites()[0]  # which has the heavy rain
    x = 111.3 * math.cos(math.radians(centre["latitude"])) * (longitude - centre["longitude"])
    near = tool("near", KLOT["rain"])["seconds"]
    flown = tool("flight", NATION, x, 111 * (latitude - centre["latitude"]))
    detail = f"{flown['slowest'] * 1e3:.0f} ms; one radar {near * 1e3:.0f} ms"
    yield Row("flight: slowest frame over the near view", flown["slowest"] / near, detail, None, 2)
    yield Row("flight: worst emptied pool over warm frame", flown["emptied"], at_most=5)
    yield Row("flight: the same, in memory never yet touched", flown["fresh"], at_most=4)
    yield Row("flight: merely touching the national view's memory", flown["touching"])


def play() -> Iterator[Row]:
    store = SCRATCH / "series.squall"
    build(store, LEVEL2 / "moving")
    result = tool("play", store)
    detail = f"{result['step'] * 1e3:.0f} ms; {result['warm'] * 1e3:.0f} ms"
    yield Row("play: a step over a warm frame", result["step"] / result["warm"], detail, at_most=2)


def northeast() -> Iterator[Row]:
    paths = sorted((LEVEL2 / "northeast").iterdir())
    store, grid = SCRATCH / "northeast.squall", SCRATCH / "pyart.npy"
    seconds = min(build(store, *paths)[0] for _ in range(3))
    # The sites and 230 km round them. Squall grids out to 460 km, at up to 250 m, and reads too.
    limits = [[0, 20e3], [-640e3, 640e3], [-680e3, 680e3]]
    theirs = pyart_grid(grid, [21, 1281, 1361], limits, [42.4, -73.3], *paths)["grid"]
    grid.unlink()
    detail = f"{seconds:.2f} s; grid_from_radars {theirs:.0f} s"
    yield Row("northeast, 12 real radars: times faster", theirs / seconds, detail, at_least=50)
