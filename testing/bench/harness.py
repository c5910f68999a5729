"""What the benchmarks share: paths, child processes, and the rows of the table."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
BUILD = HERE.parents[1] / "build"
SQUALL = BUILD / "bin" / "squall"
PLUGIN = BUILD / "lib" / "paraview" / "Squall" / "Squall.so"
SCRATCH = BUILD / "bench"
LEVEL2 = Path(os.environ.get("SQUALL_TEST_DATA", "")) / "level2"
KLOT = {
    "cells": LEVEL2 / "storms" / "KLOT20210729_123848_V06",
    "rain": LEVEL2 / "storms" / "KLOT20210625_075154_V06",
}
CORES = len(os.sched_getaffinity(0))


@dataclass
class Row:
    """A figure, and the bound that it must keep if it has a target."""

    what: str
    figure: float
    detail: str = ""
    at_least: float | None = None
    at_most: float | None = None

    def met(self) -> bool:
        above = self.at_least is None or self.figure >= self.at_least
        return above and (self.at_most is None or self.figure <= self.at_most)

    def __str__(self) -> str:
        target = f">= {self.at_least:g}" if self.at_least is not None else ""
        target = f"<= {self.at_most:.3g}" if self.at_most is not None else target
        verdict = ("ok" if self.met() else "MISSED") if target else ""
        return f"{self.what:<62} {self.figure:8.2f} {target:>8} {verdict:<6} {self.detail}"


def ask(*command: object, cores: int = CORES, **environment: str) -> Any:
    """Runs a program on some of the cores, and returns the JSON of its last line."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    done = subprocess.run(
        [str(word) for word in command],
        stdout=subprocess.PIPE,
        text=True,
        check=True,
        env={**os.environ, "PYART_QUIET": "1", **environment},
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    return json.loads(done.stdout.splitlines()[-1])


def tool(*arguments: object, cores: int = CORES, program: str = "tool") -> Any:
    return ask(BUILD / "bin" / f"bench_{program}", *arguments, cores=cores)


def peer(*arguments: object, cores: int = CORES) -> Any:
    return ask(sys.executable, HERE / "peers.py", *arguments, cores=cores)


def pyart_grid(out: Path, shape: Any, limits: Any, origin: Any, *paths: Path) -> Any:
    return peer("grid", out, *(json.dumps(x) for x in (shape, limits, origin)), *paths)


def paraview(task: str, *arguments: object, plugin: Path = PLUGIN, **environment: Any) -> Any:
    screen = ("xvfb-run", "-a", "-s", "-screen 0 1920x1080x24 -noreset")
    return ask(
        *screen,
        "pvpython",
        "--dr",
        HERE / "in_paraview.py",
        task,
        plugin,
        *arguments,
        cores=CORES,
        **environment,
    )


def build(store: Path, *arguments: object) -> tuple[float, float]:
    """Builds a fresh store. Returns the seconds, and the peak memory in MB."""
    store.unlink(missing_ok=True)
    return measure("build", *arguments, "-o", store)


def measure(command: str, *arguments: object) -> tuple[float, float]:
    """Runs a subcommand on the CPU. Returns the seconds, and the peak memory in MB."""
    cost = ask(sys.executable, HERE / "cost.py", SQUALL, command, "--backend", "cpu", *arguments)
    return cost["seconds"], cost["peak_mb"]
