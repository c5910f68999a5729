"""Reading, opening and drawing a single volume."""

import gzip
import os
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness import (
    BUILD,
    CORES,
    KLOT,
    LEVEL2,
    PLUGIN,
    SCRATCH,
    Row,
    ask,
    paraview,
    peer,
    pyart_grid,
    tool,
)


def frames() -> Iterator[Row]:
    ratios = []
    for name, path in KLOT.items():
        for view, result in paraview("frames", path).items():
            mode = min(("GPU Based", "Ray Cast Only"), key=lambda m: result[m]["seconds"])
            stock, ours = result[mode]["seconds"], result["squall"]
            what = f"frames, {name}, {view}"
            detail = f"{ours * 1e3:.0f} ms; {mode} {stock * 1e3:.0f} ms"
            yield Row(f"{what}: times faster than stock", stock / ours, detail, at_least=8)
            ratios.append(stock / ours)
            yield Row(f"{what}: PSNR against it, dB", result[mode]["psnr"], at_least=38)
            yield Row(f"{what}: at full resolution, ms", result["full resolution"] * 1e3)
    yield Row(
        "frames: geometric mean, times faster", statistics.geometric_mean(ratios), at_least=20
    )


def paraview6() -> Iterator[Row]:
    folder = BUILD / "matrix" / "paraview6"
    plugin = folder / "build" / PLUGIN.relative_to(BUILD)
    if not plugin.exists():
        print("paraview6 is left out until ./run matrix paraview6 has built its plugin.")
        return
    programs = f"{folder / 'conda' / 'bin'}:{os.environ['PATH']}"
    for name, path in KLOT.items():
        runs = [
            (paraview("scene", path), paraview("scene", path, plugin=plugin, PATH=programs))
            for _ in range(3)
        ]
        for view in runs[0][0]:
            usual, newer = (min(run[side][view] for run in runs) for side in (0, 1))
            detail = f"{newer * 1e3:.0f} ms against {usual * 1e3:.0f}"
            what = f"paraview6, {name}, {view}: time over that in the usual ParaView"
            yield Row(what, newer / usual, detail, at_most=1.1)


def open_anew(look: str, path: Path) -> Any:
    with tempfile.TemporaryDirectory(dir=SCRATCH) as cache:
        return paraview("open_file", path, look, XDG_CACHE_HOME=cache)


def lit() -> Iterator[Row]:
    ratios = []
    for name, path in KLOT.items():
        for view, result in paraview("lit", path).items():
            what, ours = f"lit, {name}, {view}", result["Lit"]
            ratios.append(ours / result["Classic"])
            detail = f"{ours * 1e3:.0f} ms; Classic {result['Classic'] * 1e3:.0f} ms"
            yield Row(f"{what}: over Classic", ratios[-1], detail)
            yield Row(f"{what}: with the whole scene, ms", result["scene"] * 1e3)
            extra = result["relit"] - ours
            yield Row(
                f"{what}: relighting, in frames", extra / ours, f"{extra * 1e3:.0f} ms", None, 2
            )
        runs = [[open_anew(look, path) for look in ("Classic", "Lit")] for _ in range(5)]
        classic, scene = (statistics.median(run[k]["seconds"] for run in runs) for k in (0, 1))
        detail = f"{scene:.2f} s; Classic {classic:.2f} s"
        yield Row(f"lit, {name}: file to picture, over Classic", scene / classic, detail, None, 1.3)
        peak = max(run[1]["peak_mb"] for run in runs)
        yield Row(f"lit, {name}: MB above an idle ParaView", peak, at_most=600)
    yield Row("lit: geometric mean, over Classic", statistics.geometric_mean(ratios), at_most=1.5)


def scaling() -> Iterator[Row]:
    rounds = [[tool("near", KLOT["rain"], cores=n)["seconds"] for n in (1, 2)] for _ in range(3)]
    one, two = (min(seconds) for seconds in zip(*rounds, strict=True))
    yield Row("scaling: two threads over one, times faster", one / two, f"{two * 1e3:.0f} ms", 1.8)
    if "avx512bw" in Path("/proc/cpuinfo").read_text():
        narrow = ask(BUILD / "bin" / "bench_tool", "near", KLOT["rain"], cores=2, SQUALL_ISA="avx2")
        yield Row("scaling: AVX2 over AVX-512", narrow["seconds"] / two, at_most=1.6)
    else:
        yield Row("scaling: AVX2 over AVX-512", float("nan"), "this processor has no AVX-512")


def open_twice(path: Path) -> tuple[Any, Any]:
    with tempfile.TemporaryDirectory(dir=SCRATCH) as cache:
        first = paraview("open_file", path, XDG_CACHE_HOME=cache)
        return first, paraview("open_file", path, XDG_CACHE_HOME=cache)


def first_picture() -> Iterator[Row]:
    for name, path in KLOT.items():
        # The peer's two minutes even out the machine's drift, and a median does so here.
        runs = sorted((open_twice(path) for _ in range(3)), key=lambda run: run[0]["seconds"])
        ours, again = runs[1]
        grid = SCRATCH / "pyart.npy"
        limits = [[0, 19500], [-230e3, 230e3], [-230e3, 230e3]]
        theirs = pyart_grid(grid, [40, 921, 921], limits, None, path)
        total = theirs["read"] + theirs["grid"] + paraview("stock", grid)["seconds"]
        grid.unlink()
        detail = f"{ours['seconds']:.2f} s; Py-ART route {total:.0f} s"
        yield Row(f"open, {name}: times faster", total / ours["seconds"], detail, at_least=100)
        yield Row(f"open, {name}: MB above an idle ParaView", ours["peak_mb"], at_most=500)
        yield Row(f"open, {name}: a second time, s", again["seconds"])


def read() -> Iterator[Row]:
    files = {
        **KLOT,
        "gzip": LEVEL2 / "storms" / "KBLX20090603_004417_V03.gz",
        "message 1": LEVEL2 / "storms" / "KTLX19990503_235621.gz",
    }
    for name, path in files.items():
        for cores in sorted({1, CORES}):
            what = f"read, {name}, {cores} thread{'s' * (cores > 1)}"
            ours = tool("read", cores, path, cores=cores)
            recast = peer("read", "recast-radar", path, cores=cores)["seconds"]
            detail = f"{ours['seconds'] * 1e3:.0f} ms; recast-radar {recast * 1e3:.0f} ms"
            yield Row(
                f"{what}: times faster than recast-radar", recast / ours["seconds"], detail, 1
            )
            if name in KLOT:
                plain = tool("unpack", cores, path, cores=cores)
                share, size_mb = ours["seconds"] / plain["seconds"], plain["unpacked_mb"]
                detail = f"libbz2 {plain['seconds'] * 1e3:.0f} ms"
                yield Row(f"{what}: share of libbz2's unpacking", share, detail, at_most=0.5)
            else:
                size_mb = len(gzip.decompress(path.read_bytes())) / 1e6
            detail = f"{ours['peak_mb']:.0f} of {size_mb:.0f} MB"
            yield Row(
                f"{what}: peak over unpacked size", ours["peak_mb"] / size_mb, detail, None, 1.5
            )
        for other in ("Py-ART", "MetPy", "xradar"):
            theirs = peer("read", other, path)
            seconds = theirs.get("seconds", float("nan"))
            detail = theirs.get("error", f"{seconds:.2f} s")
            yield Row(f"{what}: times faster than {other}", seconds / ours["seconds"], detail)
