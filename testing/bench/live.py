"""A live store, and a build on two ranks."""

import os
import re
import shutil
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import LEVEL2, SCRATCH, SQUALL, Row
from launcher import mpiexec
from many_radars import relocated


class Feed:
    def __init__(self, folder: Path, watcher: "subprocess.Popen[str]") -> None:
        self.folder, self.watcher = folder, watcher

    def seconds_of_update(self) -> float:
        assert self.watcher.stdout
        return float(re.findall(r"in (\S+) s", self.watcher.stdout.readline())[0])

    def add(self, path: Path) -> float:
        os.link(path, self.folder / path.name)
        return self.seconds_of_update()

    def memory_mb(self) -> float:
        status = Path(f"/proc/{self.watcher.pid}/status").read_text()
        return float(re.findall(r"VmRSS:\s*(\d+)", status)[0]) * 1024 / 1e6


@contextmanager
def watch(first: list[Path], *options: str) -> Iterator[Feed]:
    folder = SCRATCH / "feed"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for path in SCRATCH.glob("live.squall*"):
        path.unlink()
    for path in first:
        os.link(path, folder / path.name)
    command = [str(word) for word in (SQUALL, "watch", folder, "-o", SCRATCH / "live.squall")]
    with subprocess.Popen(
        [*command, "--poll", "0.01", *options],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as watcher:
        try:
            yield Feed(folder, watcher)
        finally:
            watcher.terminate()
            watcher.wait()


def live() -> Iterator[Row]:
    paths = relocated()
    late = paths[::21]  # one of each volume of the mix, from the nation's middle to its rim
    with watch([path for path in paths if path not in late]) as feed:
        full = feed.seconds_of_update()
        seconds = [feed.add(path) for path in late]
        detail = f"{', '.join(f'{s:.1f}' for s in seconds)} s; a full build {full:.0f} s"
        what = "live, 160 relocated: over a full build,"
        yield Row(f"{what} the mean volume", statistics.mean(seconds) / full, detail, None, 0.1)
        yield Row(f"{what} the worst", max(seconds) / full, at_most=0.1)
        yield Row("live: MB", feed.memory_mb())


def steady() -> Iterator[Row]:
    scans = SCRATCH / "steady"
    if not scans.exists():
        plan = "--site KTLX --site KINX --volumes 101 --vcp 21 --cuts 5 --range 90 --layer"
        subprocess.run(
            [SQUALL, "simulate", "-o", scans, *plan.split()], check=True, capture_output=True
        )
    paths = sorted(scans.iterdir(), key=lambda path: path.name[4:])
    sizes, memory = [], []
    with watch(paths[:2], "--keep", "20", "--interval", "2") as feed:
        feed.seconds_of_update()
        for path in paths[2:]:
            feed.add(path)
            sizes.append(sum(file.stat().st_size for file in SCRATCH.glob("live.squall*")) / 1e6)
            memory.append(feed.memory_mb())
    for what, figures in (("store", sizes), ("memory", memory)):
        early, late = max(figures[30:80]), max(figures[150:])
        detail = f"{late:.1f} MB; {early:.1f} MB"
        yield Row(
            f"live, 200 simulated updates: {what}, last 50 over 30 to 80",
            late / early,
            detail,
            None,
            1.1,
        )


def on_ranks(count: int, *arguments: object) -> float:
    store = SCRATCH / "ranks.squall"
    store.unlink(missing_ok=True)
    command = [count, SQUALL, "build", "--threads", 1, "--backend", "cpu", *arguments, "-o", store]
    start = time.perf_counter()
    subprocess.run([*mpiexec(), "-n", *map(str, command)], check=True, capture_output=True)
    seconds = time.perf_counter() - start
    store.unlink()
    return seconds


def ranks() -> Iterator[Row]:
    jobs: dict[str, list[object]] = {
        "a real series by the minute": [LEVEL2 / "series", "--interval", 1],
        "one step of 160 relocated": [*relocated()],
    }
    for name, arguments in jobs.items():
        one, two = (on_ranks(count, *arguments) for count in (1, 2))
        yield Row(f"ranks, {name}: two over one", one / two, f"{two:.1f} s; {one:.1f} s", 1.7)
