"""CUDA beside the CPU, where there is a card."""

import shutil
import subprocess
from collections.abc import Iterator

from harness import KLOT, SCRATCH, SQUALL, Row, build, tool


def gpu() -> Iterator[Row]:
    listed = (
        shutil.which("nvidia-smi")
        and subprocess.run(["nvidia-smi", "-L"], capture_output=True).stdout
    )
    if not listed or not listed.startswith(b"GPU"):
        print("gpu: no GPU")
        return
    print(listed.decode().splitlines()[0].partition(" (UUID")[0])
    volumes = {name: path for name, path in KLOT.items() if path.exists()}
    if not volumes:
        volumes = {"simulated": SCRATCH / "simulated"}
        subprocess.run(
            [SQUALL, "simulate", "-o", volumes["simulated"]], check=True, capture_output=True
        )
    store = SCRATCH / "gpu.squall"
    for name, path in volumes.items():
        cpu, cuda = (build(store, path, "--backend", which)[0] for which in ("cpu", "cuda"))
        yield Row(f"gpu, {name}: build, times faster than the CPU", cpu / cuda, f"{cuda:.2f} s")
        frames = [tool("near", store, which) for which in ("cpu", "cuda")]
        for key, what in (("seconds", "warm frame"), ("cold", "first frame")):
            cpu, cuda = (frame[key] for frame in frames)
            yield Row(
                f"gpu, {name}: {what}, times faster than the CPU",
                cpu / cuda,
                f"{cuda * 1e3:.1f} ms",
            )
