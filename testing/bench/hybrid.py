"""Squall Hybrid: sizes, errors and pictures, the cost of making one, and frames."""

import gzip
import re
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import zstandard
from harness import KLOT, LEVEL2, SCRATCH, SQUALL, Row, build, paraview
from scipy import ndimage

VOLUMES = LEVEL2.parent / "volumes"


def header(shape: Any, spacings: Any = (1, 1, 1)) -> bytes:
    sizes, steps = (" ".join(map(str, numbers[::-1])) for numbers in (shape, spacings))
    lines = f"type: short\ndimension: 3\nsizes: {sizes}\nspacings: {steps}\nendian: little\n"
    return f"NRRD0004\n{lines}encoding: raw\n\n".encode()


def scans() -> dict[str, Any]:
    packed = (VOLUMES / "stent.nrrd").read_bytes().split(b"\n\n", 1)[1]
    return {
        "stent": np.frombuffer(gzip.decompress(packed), "<i2").reshape(256, 128, 128),
        "tooth": np.fromfile(VOLUMES / "tooth.raw", ">u2").astype("<i2").reshape(161, 94, 103),
    }


def generate(path: Path, depth: int) -> None:
    """Smooth lumps, thin sheets through them, and a little noise."""
    y, x = np.indices((512, 512), np.float32)
    noise = np.random.default_rng(1).integers(0, 8, (16, 512, 512))
    with path.open("wb") as file:
        file.write(header((depth, 512, 512)))
        for z in range(depth):
            lumps = np.maximum(np.sin(x / 37 + z / 90) * np.cos(y / 45) * np.sin(z / 53 + 1), 0)
            sheets = (np.abs(lumps - 0.7) < 0.008) * 1300
            (700 * lumps + sheets + noise[z % 16]).astype("<i2").tofile(file)


def downsample(samples: Any, size: int, blur: float, step: int, path: Path) -> Path:
    """The finest copy whose zstd has no more than `size` bytes, with values rounded to `step`."""
    shape, low, high = np.array(samples.shape), 0.2, 1.0
    for attempt in range(8):
        scale = (low + high) / 2 if attempt else high
        small = np.ceil(shape * scale).astype(int)
        smooth = ndimage.gaussian_filter(samples.astype(np.float32), blur * shape / small)
        values = ((ndimage.zoom(smooth, small / shape, order=3) / step).round() * step).astype(
            "<i2"
        )
        if lossless_bytes(values, 9) > size:
            high = scale
            continue
        low = scale
        path.write_bytes(header(values.shape, (shape - 1) / (small - 1)) + values.tobytes())
        if scale == 1:
            break
    return path


def figures(store: Path, source: Path, *goal: object) -> str:
    store.unlink(missing_ok=True)
    command = [str(word) for word in (SQUALL, "build", source, "-o", store, *goal)]
    told = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return f"{store.stat().st_size / 1e6:.2f} MB" + re.sub(r".*MB", "", told).strip()


def frames(name: str, result: Any) -> Row:
    detail = f"{result['squall'] * 1e3:.0f} ms; {result['stock'] * 1e3:.0f} ms"
    what = f"hybrid, {name}: times faster than Volume"
    return Row(what, result["stock"] / result["squall"], detail, at_least=5)


def lossless_bytes(samples: Any, level: int = 19) -> int:
    """The smaller of zstd on the samples as they are, and on their planes of bytes."""
    planes = samples.reshape(-1, 1).view(np.uint8).T
    packer = zstandard.ZstdCompressor(level=level)
    return min(len(packer.compress(form.tobytes())) for form in (samples, planes))


def against_lossless(name: str, samples: Any, store: Path, path: Path) -> Iterator[Row]:
    """A hybrid of half of the lossless size, and one of a quarter."""
    path.write_bytes(header(samples.shape) + samples.tobytes())
    lossless = lossless_bytes(samples)
    for part in (2, 4):
        what = f"{name}, 1/{part} of zstd"
        told = figures(store, path, "--hybrid-size", lossless / part / 1e6)
        size = store.stat().st_size
        detail = f"{told}; zstd {lossless / 1e6:.2f} MB"
        yield Row(f"hybrid, {what}: times smaller than lossless", lossless / size, detail, part)
        plain = [
            downsample(samples, size, blur, step, SCRATCH / f"plain{blur}_{step}.nrrd")
            for blur, step in ((0, 1), (0.25, 1), (0, 4), (0, 16), (0, 64))
        ]
        result = paraview("hybrid", path, store, *plain)
        ours, best = result["psnr"][0], max(result["psnr"][1:])
        yield Row(f"hybrid, {what}: dB", ours, at_least=40 if part == 2 else None)
        detail = ", ".join(f"{db:.1f}" for db in result["psnr"][1:])
        yield Row(f"hybrid, {what}: dB over a downsampling", ours - best, detail, 0)
        yield frames(what, result)


def hybrid() -> Iterator[Row]:
    store, path = SCRATCH / "hybrid.squall", SCRATCH / "volume.nrrd"
    for name, samples in scans().items():
        yield from against_lossless(name, samples, store, path)
    # A store is lossless zstd. It also holds coarser levels, so the goal is well under half of it.
    build(store, KLOT["cells"])
    lossless = store.stat().st_size
    told = figures(store, KLOT["cells"], "--hybrid-size", lossless / 3e6)
    size, detail = store.stat().st_size, f"{told}; the store {lossless / 1e6:.1f} MB"
    yield Row("hybrid, cells: times smaller than lossless", lossless / size, detail, at_least=2)
    result = paraview("radar_hybrid", KLOT["cells"], store, SCRATCH)
    yield Row("hybrid, cells: dB", result["psnr"], at_least=40)
    rivals = [(lossless_bytes(np.load(file), 9), db) for file, db in result["rivals"].items()]
    detail = ", ".join(f"{db:.1f} in {own / 1e6:.1f} MB" for own, db in rivals)
    best = max(db for own, db in rivals if own <= size)
    yield Row("hybrid, cells: dB over a downsampling", result["psnr"] - best, detail, at_least=0)
    yield frames("cells", result)
    for depth in (512, 2048):
        name = f"512 x 512 x {depth}, generated"
        generate(path, depth)
        start = time.perf_counter()
        subprocess.run(["gzip", "-1", "-c", path], stdout=subprocess.DEVNULL, check=True)
        packing = time.perf_counter() - start
        seconds, peak_mb = build(store, path, "--hybrid")
        detail = f"{seconds:.1f} s; {packing:.1f} s"
        yield Row(f"hybrid, {name}: over gzip -1", seconds / packing, detail, at_most=1)
        yield Row(f"hybrid, {name}: peak MB", peak_mb, at_most=512)
        told = figures(store, path, "--hybrid")
        result = paraview("hybrid", path, store)
        yield Row(f"hybrid, {name}: dB", result["psnr"][0], told)
        yield frames(name, result)
    path.unlink()
