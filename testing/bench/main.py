"""./run bench [NAME...]: each benchmark beside its peer. docs/performance.md gives the methods."""

import os
import sys

import accuracy
import everyday
import fluid
import gpu
import hybrid
import live
import many_radars
import motion
import one_radar
import splats
import storm
import winds
import world
from harness import CORES, LEVEL2, SCRATCH

BENCHMARKS = {
    "frames": one_radar.frames,
    "finished": fluid.finished,
    "ospray": fluid.against_ospray,
    "gui": fluid.gui,
    "lit": one_radar.lit,
    "paraview6": one_radar.paraview6,
    "scaling": one_radar.scaling,
    "open": one_radar.first_picture,
    "read": one_radar.read,
    "formats": world.formats,
    "belgium": world.belgium,
    "winds": winds.winds,
    "tools": everyday.tools,
    "export": everyday.export,
    "products": everyday.products,
    "motion": motion.motion,
    "national": many_radars.national,
    "flight": many_radars.flight,
    "play": many_radars.play,
    "northeast": many_radars.northeast,
    "accuracy": accuracy.accuracy,
    "splats": splats.splats,
    "national_splats": splats.national,
    "hybrid": hybrid.hybrid,
    "dealias": storm.dealias,
    "globe": storm.globe,
    "live": live.live,
    "steady": live.steady,
    "ranks": live.ranks,
    "gpu": gpu.gpu,
}


def main(names: list[str]) -> int:
    unknown = [name for name in names if name not in BENCHMARKS]
    if unknown:
        print(
            f"There is no benchmark {unknown[0]}. Choose from: {', '.join(BENCHMARKS)}.",
            file=sys.stderr,
        )
        return 2
    if names != ["gpu"] and not (LEVEL2 / "storms").is_dir():
        print("The benchmarks need real data: set SQUALL_TEST_DATA to its folder.", file=sys.stderr)
        return 1
    os.environ["PYART_QUIET"] = "1"
    SCRATCH.mkdir(exist_ok=True)
    print(f"{f'On {CORES} cores':<62} {'figure':>8} {'target':>8}")
    missed = 0
    for name in names or BENCHMARKS:
        for row in BENCHMARKS[name]():
            print(row, flush=True)
            missed += not row.met()
    print(f"{missed} missed." if missed else "Every target is met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
