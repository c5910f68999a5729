"""The Arm command under qemu, beside this machine's own. SQUALL is the second."""

import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from command import squall
from PIL import Image
from simulated import simulate
from stores import bricks

ARM = Path(os.environ["SQUALL_ARM"])
QEMU = ["qemu-aarch64", "-L", ARM / "sysroot"]
MOVING = "--site KTLX --site KVNX --volumes 2 --vcp 21 --cuts 7 --range 90 --motion 20,10 --natural"


def on_arm(*words, isa="neon", program="squall", options=()):
    done = subprocess.run(
        [str(word) for word in (*QEMU, *options, ARM / "build" / "bin" / program, *words)],
        capture_output=True,
        text=True,
        env={**os.environ, "SQUALL_ISA": isa},
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture
def cells():
    if not os.environ.get("SQUALL_TEST_DATA"):
        pytest.skip("SQUALL_TEST_DATA is not set")
    return Path(os.environ["SQUALL_TEST_DATA"]) / "level2/storms/KLOT20210729_123848_V06"


def assert_same_bricks(folder, *arguments, isa="neon"):
    squall("build", *arguments, "-o", folder / "own.squall")
    on_arm("build", *arguments, "-o", folder / "arm.squall", isa=isa)
    assert bricks(folder / "arm.squall") == bricks(folder / "own.squall")


@pytest.mark.parametrize("isa", ["neon", "portable"])
def test_the_bricks_of_an_advected_mosaic(tmp_path, isa):
    fields = "--field", "REF", "--field", "VEL"
    assert_same_bricks(tmp_path, simulate(MOVING), "--time", "2024-05-06T22:03Z", *fields, isa=isa)


def test_the_bricks_of_a_real_volume_and_of_what_is_derived_from_it(tmp_path, cells):
    fields = [f"--field={name}" for name in ("REF", "ZDR", "DVEL", "SHEAR")]
    assert_same_bricks(tmp_path, cells, *fields, "--remove-clutter")


@pytest.mark.parametrize(
    "options",
    [
        "--shade",
        "--look lit",
        "--mode mip",
        "--mode splats",
        "--globe",
        "--field VEL --opacity-field REF",
    ],
)
def test_pictures(tmp_path, options):
    arguments = (
        "render",
        simulate("--vcp 21 --cuts 9 --range 90"),
        "--size",
        "400x225",
        *options.split(),
    )
    squall(*arguments, "-o", tmp_path / "own.png")
    on_arm(*arguments, "-o", tmp_path / "arm.png")
    own, arm = (
        np.asarray(Image.open(tmp_path / f"{name}.png")).astype(int) for name in ("own", "arm")
    )
    assert own.std(axis=(0, 1)).max() > 10 and np.abs(own - arm).max() <= 2


def test_neon_takes_fewer_instructions(tmp_path, cells):
    """An emulator's time says nothing, so this prints the counts."""
    major = int(re.search(r"version (\d+)", subprocess.getoutput("qemu-aarch64 --version"))[1])
    plugin, source = tmp_path / "count.so", Path(__file__).with_name("count_instructions.c")
    version = f"-DINTERFACE_VERSION={1 if major < 9 else 2}"
    subprocess.run(["cc", "-O2", "-shared", "-fPIC", version, source, "-o", plugin], check=True)
    counts = []
    for isa in ("neon", "portable"):
        marks = on_arm(cells, isa=isa, program="count_stages", options=["-plugin", plugin]).stderr
        counts.append(np.diff(np.array(marks.split(), int).reshape(3, 2)).ravel())
    for name, neon, portable in zip(("decoder", "gridder", "ray caster"), *counts, strict=True):
        print(f"{name}: {neon / 1e6:.0f} million, {neon / portable:.2f} of the portable path's")
        assert neon < portable
