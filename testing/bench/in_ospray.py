"""Draws the image of bench_frames with OSPRay's C library. Prints one line of JSON.

    in_ospray.py LIBRARY PREFIX LOW HIGH RATE

LOW and HIGH are the range of the transfer function. Each view goes to PREFIX.RATE.VIEW. The volume
has 8-bit voxels, and the renderer is scivis with no lights and no shadows.
"""

import ctypes
import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

WIDTH, HEIGHT, FRAMES = 1280, 720, 8
SHAPE = (41, 921, 921)
CAMERAS = {"far": (0, -600, 450), "near": (0, -180, 90)}
UNIT_DISTANCE_KM = 2

# These numbers are from OSPEnums.h.
DATA = 0x8000000 + 100
INSTANCE, TRANSFER_FUNCTION, VOLUMETRIC_MODEL = DATA + 8, DATA + 13, DATA + 15
UCHAR, UINT, FLOAT, VEC3F, BOX1F = 2500, 4500, 6000, 6002, 10000
RGBA8, COLOUR, FINISHED, POINT_FILTER = 1, 1, 100000, 0


class Library:
    """Every handle is a pointer, and every number that is not given a type has 64 bits."""

    def __init__(self, path: str) -> None:
        self.library = ctypes.CDLL(path, ctypes.RTLD_GLOBAL)
        self.shared: list[Any] = []
        if self.library.ospInit(None, None) != 0:
            raise RuntimeError("OSPRay does not start")

    def call(self, name: str, *arguments: Any) -> int:
        function = getattr(self.library, f"osp{name}")
        function.restype = ctypes.c_void_p
        return int(
            function(*(ctypes.c_int64(a) if isinstance(a, int) else a for a in arguments)) or 0
        )

    def data(self, array: Any, kind: int, *shape: int) -> tuple[int, Any]:
        self.shared.append(array)
        x, y, z = (*shape, 1, 1)[:3]
        handle = self.call("NewSharedData", array.ctypes.data, kind, x, 0, y, 0, z, 0, 0, 0)
        self.call("Commit", handle)
        return DATA, np.array([handle], np.uint64)

    def commit(self, handle: int, **parameters: tuple[int, Any]) -> int:
        for name, (kind, value) in parameters.items():
            self.call("SetParam", handle, name.encode(), kind, value.ctypes.data)
        self.call("Commit", handle)
        return handle


def floats(*numbers: float) -> tuple[int, Any]:
    return FLOAT + len(numbers) - 1, np.array(numbers, np.float32)


def make_world(osp: Library, prefix: str, low: float, high: float) -> int:
    # A code is half a dBZ, from -33. OSPRay's opacity is an extinction, over its density scale.
    codes = np.round(2 * np.fromfile(f"{prefix}.values", np.float32) + 66).astype(np.uint8)
    samples = np.fromfile(f"{prefix}.transfer", np.float32).reshape(-1, 4)
    extinction = -np.log1p(-samples[:, 3])
    densest = float(extinction.max())
    volume = osp.commit(
        osp.call("NewVolume", b"structuredRegular"),
        data=osp.data(codes, UCHAR, *SHAPE[::-1]),
        gridOrigin=floats(-230, -230, 0),
        gridSpacing=floats(0.5, 0.5, 2),
    )
    transfer = osp.commit(
        osp.call("NewTransferFunction", b"piecewiseLinear"),
        color=osp.data(samples[:, :3].copy(), VEC3F, len(samples)),
        opacity=osp.data(extinction / densest, FLOAT, len(samples)),
        value=(BOX1F, floats(2 * low + 66, 2 * high + 66)[1]),
    )
    model = osp.commit(
        osp.call("NewVolumetricModel", volume),
        transferFunction=(TRANSFER_FUNCTION, np.array([transfer], np.uint64)),
        densityScale=floats(densest / UNIT_DISTANCE_KM),
    )
    models = osp.data(np.array([model], np.uint64), VOLUMETRIC_MODEL, 1)
    instance = osp.commit(osp.call("NewInstance", osp.commit(osp.call("NewGroup"), volume=models)))
    instances = osp.data(np.array([instance], np.uint64), INSTANCE, 1)
    return osp.commit(osp.call("NewWorld"), instance=instances)


def main(library: str, prefix: str, low: str, high: str, rate: str) -> dict[str, float]:
    osp = Library(library)
    world = make_world(osp, prefix, float(low), float(high))
    renderer = osp.commit(
        osp.call("NewRenderer", b"scivis"),
        volumeSamplingRate=floats(float(rate)),
        backgroundColor=floats(0, 0, 0, 0),
        pixelFilter=(UINT, np.array([POINT_FILTER], np.uint32)),
    )
    buffer = osp.commit(osp.call("NewFrameBuffer", WIDTH, HEIGHT, RGBA8, COLOUR))
    camera, results = osp.call("NewCamera", b"perspective"), {}
    for view, (x, y, z) in CAMERAS.items():
        seconds = []
        # Only a rate that is raced needs more than one frame.
        for frame in range(FRAMES if float(rate) < 1 else 1)[::-1]:
            osp.commit(
                camera,
                position=floats(x + 0.2 * frame, y, z),
                direction=floats(-x - 0.2 * frame, -y, 10 - z),
                up=floats(0, 0, 1),
                fovy=floats(30),
                aspect=floats(WIDTH / HEIGHT),
            )
            start = time.perf_counter()
            osp.call("Wait", osp.call("RenderFrame", buffer, renderer, camera, world), FINISHED)
            seconds.append(time.perf_counter() - start)
        pixels = osp.call("MapFrameBuffer", buffer, COLOUR)
        Path(f"{prefix}.{rate}.{view}").write_bytes(ctypes.string_at(pixels, 4 * WIDTH * HEIGHT))
        osp.call("UnmapFrameBuffer", pixels, buffer)
        results[view] = min(seconds)
    return results


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
