"""Dealiasing beside Py-ART's, and the cost of the Globe frame."""

import time
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from harness import KLOT, LEVEL2, SCRATCH, Row, paraview, tool


def jumps(velocity: Any, nyquist: Any) -> int:
    """Neighbours that differ by more than the Nyquist velocity, as a wrong fold leaves them."""
    along, across = np.abs(np.diff(velocity, axis=1)), np.abs(np.diff(velocity, axis=0))
    return int((along > nyquist[:, None]).sum() + (across > nyquist[1:, None]).sum())


def dealias() -> Iterator[Row]:
    import pyart

    warnings.simplefilter("ignore")
    dump = SCRATCH / "velocity.raw"
    for path in sorted((LEVEL2 / "storms").iterdir()):
        seconds = tool(path, dump, cores=1, program="storm")["seconds"]
        radar = pyart.io.read_nexrad_archive(str(path), include_fields=["velocity"])
        nyquist = radar.instrument_parameters["nyquist_velocity"]["data"]
        start = time.perf_counter()
        theirs = pyart.correct.dealias_region_based(radar, check_nyq_uniform=False)["data"]
        their_seconds = time.perf_counter() - start
        theirs = theirs.filled(np.nan)[:, :1840]
        ours = np.fromfile(dump, np.float32).reshape(-1, 1840)[:, : theirs.shape[1]]
        dump.unlink()
        agree = 100 * (np.abs(ours - theirs) < 1).sum() / np.isfinite(theirs).sum()
        what = f"dealias, {path.name[:19]}"
        detail = f"{seconds * 1e3:.0f} ms on one core; Py-ART {their_seconds:.1f} s"
        yield Row(f"{what}: times faster", their_seconds / seconds, detail, at_least=10)
        detail = f"{jumps(ours, nyquist)} jumps left; Py-ART {jumps(theirs, nyquist)}"
        yield Row(f"{what}: % of gates that agree", agree, detail, at_least=97)


def globe() -> Iterator[Row]:
    for name, path in KLOT.items():
        for view, seconds in paraview("globe", path).items():
            detail = f"{seconds['Globe'] * 1e3:.0f} ms; Map {seconds['Map'] * 1e3:.0f} ms"
            share = seconds["Globe"] / seconds["Map"]
            yield Row(f"globe, {name}, {view}: over the Map frame", share, detail, at_most=1.5)
