"""The ray caster against release 1.0 and against OSPRay, and a drag in the real window."""

import json
import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import release
from harness import BUILD, HERE, KLOT, PLUGIN, SCRATCH, Row, ask

FRAMES = BUILD / "bin" / "bench_frames"
VIEWS = ("far", "near")
# The machine's speed drifts, so the sides take turns, and each keeps its best.
ROUNDS = 2


def psnr(first: str, second: str) -> float:
    """Of red, green, blue and alpha, between two pictures in the scratch folder."""
    a, b = (np.fromfile(SCRATCH / name, np.uint8).astype(float) for name in (first, second))
    return float(10 * np.log10(255**2 / np.mean((a - b) ** 2)))


def best(runs: Any, view: str) -> float:
    return float(min(run[view] for run in runs))


def finished() -> Iterator[Row]:
    old = release.frames_program()
    sides = {"old": (old, "classic"), "classic": (FRAMES, "classic"), "lit": (FRAMES, "lit")}
    targets = {"classic": 0.5, "lit": 0.75}
    ratios: dict[str, list[float]] = {look: [] for look in targets}
    for name, path in KLOT.items():
        runs: dict[str, list[Any]] = {side: [] for side in sides}
        for side, (program, look) in list(sides.items()) * ROUNDS:
            runs[side].append(ask(program, path, "tree", look, 1, SCRATCH / side))
        for look, target in targets.items():
            ask(FRAMES, path, "tree", look, 4, SCRATCH / "fine")
            for view in VIEWS:
                what = f"finished, {name}, {view}, {look}"
                ours, theirs = best(runs[look], view), best(runs["old"], view)
                ratios[look].append(ours / theirs)
                detail = f"{ours * 1e3:.0f} ms; 1.0 {theirs * 1e3:.0f} ms"
                yield Row(f"{what}: over 1.0's Classic", ours / theirs, detail, at_most=target)
                found = psnr(f"{look}.{view}", f"fine.{view}")
                yield Row(f"{what}: dB against quality 4", found, at_least=45)
    for look, target in targets.items():
        mean = statistics.geometric_mean(ratios[look])
        yield Row(f"finished, {look}: geometric mean, over 1.0's Classic", mean, at_most=target)


def ospray_library() -> Path:
    """./run's own way to make an environment says what to do if there is no conda."""
    prefix = BUILD / "ospray"
    script = 'source setup/build.sh && make_conda "$1" "ospray 3.*" >&2'
    subprocess.run(["bash", "-c", script, "bash", prefix], cwd=BUILD.parent, check=True)
    return prefix / "lib" / "libospray.so"


def against_ospray() -> Iterator[Row]:
    library = ospray_library()
    # NumPy would load the system's C++ library first, which may be too old for OSPRay.
    preload = f"LD_PRELOAD={library.with_name('libstdc++.so.6')}"
    peer = ("env", preload, sys.executable, HERE / "in_ospray.py", library, SCRATCH / "image")
    ratios = []
    for name, path in KLOT.items():
        ours, theirs = [], []
        for _ in range(ROUNDS):
            ours.append(ask(FRAMES, path, "image", "classic", 1, SCRATCH / "image"))
            theirs.append(ask(*peer, *ours[0]["range"], 0.5))
        ask(*peer, *ours[0]["range"], 4)
        for view in VIEWS:
            what, own, other = f"ospray, {name}, {view}", best(ours, view), best(theirs, view)
            ratios.append(other / own)
            detail = f"{own * 1e3:.0f} ms; OSPRay {other * 1e3:.0f} ms"
            yield Row(f"{what}: times faster than at rate 0.5", other / own, detail)
            found, level = (psnr(f"image{k}.{view}", f"image.4.{view}") for k in ("", ".0.5"))
            detail = f"OSPRay at 0.5 has {level:.1f}"
            yield Row(f"{what}: dB against it at rate 4", found, detail, at_least=48)
    (SCRATCH / "image.values").unlink()
    mean = statistics.geometric_mean(ratios)
    yield Row("ospray: geometric mean, times faster", mean, at_least=25)


def drag(plugin: Path, path: Path) -> Any:
    result = SCRATCH / "gui.json"
    settings = {
        "PV_PLUGIN_PATH": plugin.parent,
        "SQUALL_BENCH_FILE": path,
        "SQUALL_BENCH_FOLDER": HERE,
        "SQUALL_BENCH_RESULT": result,
    }
    screen = ("xvfb-run", "-a", "-s", "-screen 0 1920x1200x24 -noreset")
    subprocess.run(
        [
            *screen,
            "paraview",
            "-qwindowgeometry",
            "1900x1150",
            "--dr",
            f"--script={HERE / 'in_gui.py'}",
        ],
        env={**os.environ, **{key: str(value) for key, value in settings.items()}},
        check=True,
        timeout=300,
    )
    return json.loads(result.read_text())


def gui() -> Iterator[Row]:
    old = release.plugin()
    for name, path in KLOT.items():
        ours, theirs = drag(PLUGIN, path), drag(old, path)
        what, moving = f"gui, {name}", ours["moving"]
        detail = f"{moving * 1e3:.0f} ms; {theirs['finished'] * 1e3:.0f} ms"
        ratio = moving / theirs["finished"]
        yield Row(f"{what}: moving frame over 1.0's finished", ratio, detail, at_most=1 / 8)
        detail = f"{theirs['moving'] * 1e3:.0f} ms, with no scene"
        yield Row(f"{what}: moving frame over 1.0's moving", moving / theirs["moving"], detail)
        detail = f"{ours['empty'] * 1e3:.0f} ms"
        ratio = ours["empty"] / theirs["finished"]
        yield Row(f"{what}: an empty view's, over 1.0's finished", ratio, detail)
        most = theirs["reduction"]
        yield Row(f"{what}: pixels between moving rays", ours["reduction"], at_most=most)
        detail = f"{ours['wait'] * 1e3:.0f} ms; 1.0 {theirs['wait'] * 1e3:.0f} ms"
        yield Row(
            f"{what}: wait between drags, in moving frames", ours["wait"] / moving, detail, None, 2
        )
