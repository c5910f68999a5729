"""Dealiasing beside Py-ART's, and the cost of the Globe frame."""

import math
import time
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import velocities
from harness import BUILD, KLOT, LEVEL2, Row, paraview


def jumps(velocity: Any, nyquist: Any) -> int:
    """Neighbours that differ by more than the Nyquist velocity, as a wrong fold leaves them."""
    along, across = np.abs(np.diff(velocity, axis=1)), np.abs(np.diff(velocity, axis=0))
    return int((along > nyquist[:, None]).sum() + (across > nyquist[1:, None]).sum())


def dealias() -> Iterator[Row]:
    import pyart

    warnings.simplefilter("ignore")
    program = BUILD / "bin" / "bench_storm"
    for path in sorted((LEVEL2 / "storms").iterdir()):
        seconds = their_seconds = math.inf
        for _ in range(3):  # by turns, since the machine's speed drifts
            v = velocities.dealias(program, path)
            start = time.perf_counter()
            theirs = pyart.correct.dealias_region_based(v.radar, check_nyq_uniform=False)["data"]
            their_seconds = min(their_seconds, time.perf_counter() - start)
            seconds = min(seconds, v.seconds)
        theirs = theirs.filled(np.nan)[:, : velocities.GATES]
        what = f"dealias, {path.name[:19]}"
        detail = f"{seconds * 1e3:.0f} ms on one core; Py-ART {their_seconds:.1f} s"
        yield Row(f"{what}: times faster", their_seconds / seconds, detail, at_least=10)
        yield Row(f"{what}: % decided over 20 dBZ", 100 * v.share_decided(20), at_least=99)
        agree = 100 * (np.abs(v.dealiased - theirs) < 1).sum() / np.isfinite(theirs).sum()
        theirs[np.isnan(v.dealiased)] = np.nan
        detail = f"{jumps(v.dealiased, v.nyquist)} jumps left; Py-ART {jumps(theirs, v.nyquist)}"
        yield Row(f"{what}: % of gates that agree", agree, detail, at_least=97)
    counts = velocities.against_huntsville(program, LEVEL2.parent)
    agree = 100 * (1 - (counts["unknown"] + counts["different"]) / counts["gates"])
    detail = ", ".join(f"{count} {name}" for name, count in counts.items())
    yield Row("dealias, Huntsville: % of gates that agree with VR", agree, detail, at_least=99.9)


def globe() -> Iterator[Row]:
    for name, path in KLOT.items():
        for view, seconds in paraview("globe", path).items():
            detail = f"{seconds['Globe'] * 1e3:.0f} ms; Map {seconds['Map'] * 1e3:.0f} ms"
            share = seconds["Globe"] / seconds["Map"]
            yield Row(f"globe, {name}, {view}: over the Map frame", share, detail, at_most=1.5)
