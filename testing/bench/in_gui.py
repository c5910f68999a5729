"""Drags the near view in ParaView's own window, which runs this as its --script.

SQUALL_BENCH_FILE names the radar, and the figures go to SQUALL_BENCH_RESULT as JSON.
The look is Lit, with the whole scene. Release 1.0 has neither, and gets the benchmarks' opacity.
"""

import json
import os
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from paraview import simple as pv
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray

sys.path.insert(0, os.environ["SQUALL_BENCH_FOLDER"])
from in_paraview import aim, show

WIDTH, HEIGHT = 1280, 720


def reduction_of(window: Any) -> int:
    """Stretching a picture r times bends it at every r-th column, which shows in the spectrum."""
    pixels = vtkUnsignedCharArray()
    window.GetPixelData(0, 0, WIDTH - 1, HEIGHT - 1, 1, pixels, 0)
    picture = vtk_to_numpy(pixels).reshape(HEIGHT, WIDTH, 3).astype(float)
    bends = np.abs(np.diff(picture, 2, axis=1)).clip(0, 8).sum(axis=(0, 2))
    power = np.abs(np.fft.rfft(bends - bends.mean(), WIDTH))
    lines = {r: -(-WIDTH // r) for r in range(2, 9)}
    return max(
        (r for r, at in lines.items() if power[at] > 6 * np.median(power[at - 20 : at])), default=1
    )


def send(interactor: Any, event: str, column: int) -> float:
    """Returns how long the event kept the window busy."""
    start = time.perf_counter()
    interactor.SetEventInformation(column, HEIGHT // 2)
    interactor.InvokeEvent(event)
    return time.perf_counter() - start


def periods(work: Any, count: int, seconds: list[float]) -> Iterator[None]:
    """Between two steps the event loop runs, and so puts the picture on the screen."""
    for step in range(count):
        start = time.perf_counter()
        work(step)
        yield
        seconds.append(time.perf_counter() - start)


def steps(view: Any, results: dict[str, float]) -> Iterator[None]:
    yield from periods(lambda _: time.sleep(0.1), 5, [])
    pv.GetLayout(view).PreviewMode = [WIDTH, HEIGHT]
    radar = pv.NEXRADReader(FileNames=[os.environ["SQUALL_BENCH_FILE"]], CacheSize=0)
    if hasattr(pv, "SquallScene"):
        pv.Show(radar, view, SquallBackend="CPU").SquallLook = "Lit"
        pv.Show(pv.SquallScene(radar), view)
    else:
        show(radar, view, "Squall Volume")
    view.CenterOfRotation = [0, 0, 10]
    yield from periods(lambda _: time.sleep(0.1), 5, [])
    interactor, window, seconds = view.GetInteractor(), view.GetRenderWindow(), list[float]()
    assert tuple(window.GetSize()) == (WIDTH, HEIGHT), window.GetSize()

    def finish(step: int) -> None:
        aim(view, "near", 0.2 * step)
        pv.Render(view)

    yield from periods(finish, 6, seconds)
    results["finished"] = statistics.median(seconds[1:])
    send(interactor, "LeftButtonPressEvent", 600)
    yield from periods(lambda i: send(interactor, "MouseMoveEvent", 601 + i % 2), 50, seconds)
    results["moving"] = statistics.median(seconds[-30:])
    results["reduction"] = reduction_of(window)
    waits = []
    for _ in range(5):
        # The mouse stops, and 30 ms later it drags again.
        stop = send(interactor, "LeftButtonReleaseEvent", 602)
        yield from periods(lambda _: time.sleep(0.01), 3, [])
        send(interactor, "LeftButtonPressEvent", 600)
        waits.append(max(stop, send(interactor, "MouseMoveEvent", 601)))
        yield from periods(lambda i: send(interactor, "MouseMoveEvent", 602 - i % 2), 5, [])
    results["wait"] = statistics.median(waits)
    pv.HideAll(view)
    yield from periods(lambda i: send(interactor, "MouseMoveEvent", 601 + i % 2), 20, seconds)
    results["empty"] = statistics.median(seconds[-15:])


def main() -> None:
    pv._DisableFirstRenderCameraReset()
    view = pv.GetActiveViewOrCreate("RenderView")
    results: dict[str, float] = {}
    work, interactor = steps(view, results), view.GetInteractor()

    def advance(*_: Any) -> None:
        if work.gi_running:  # type: ignore[attr-defined]
            return
        try:
            next(work)
        except StopIteration:
            Path(os.environ["SQUALL_BENCH_RESULT"]).write_text(json.dumps(results))
            os._exit(0)
        except Exception as error:
            print(repr(error), file=sys.__stderr__, flush=True)
            os._exit(1)

    interactor.AddObserver("TimerEvent", advance)
    interactor.CreateRepeatingTimer(1)


main()
