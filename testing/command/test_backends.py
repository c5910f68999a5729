"""Choosing a back end, and that the one of SQUALL_TEST_BACKEND agrees with the CPU."""

import os

import numpy as np
import pytest
from command import BACKEND, refusal, squall
from lengths import few_unless_long
from PIL import Image
from stores import bricks

SMALL = "--vcp 21 --cuts 4 --range 45 --cell 12,20"
SITES = "KLOT", "KMKX"
NO_CARD = {
    **os.environ,
    "CUDA_VISIBLE_DEVICES": "",
    "SQUALL_CUDA_MODULE": "",
    "OCL_ICD_VENDORS": "/dev/null",
}
ON_DEVICE = {"cuda": "on the GPU", "opencl": "with OpenCL"}.get(BACKEND)


def test_without_a_card_auto_says_why_once_and_cuda_is_an_error(simulate, tmp_path):
    for command, name in (("render", "a.png"), ("build", "a.squall")):
        arguments = command, simulate(SMALL), "-o", tmp_path / name, "--backend"
        assert "CUDA cannot be used: " in refusal(*arguments, "cuda", env=NO_CARD)
        assert not (tmp_path / name).exists()
        done = squall(*arguments, "auto", env=NO_CARD)
        assert done.err == "" and "on the CPU" in done.out and done.out.count(", since ") == 1
        (tmp_path / name).unlink()
        assert ", since " not in squall(*arguments, "cpu").out


def test_a_module_that_does_not_load_is_named(simulate, write, tmp_path):
    environment = {**os.environ, "SQUALL_CUDA_MODULE": str(write(b"text", "module.so"))}
    arguments = "render", simulate(SMALL), "-o", tmp_path / "a.png", "--backend", "cuda"
    assert "module.so" in refusal(*arguments, env=environment)


def grids_alike_without_vectors(folder, *arguments):
    stores = {isa: folder / f"{isa}.squall" for isa in ("avx2", "portable")}
    for isa, store in stores.items():
        store.unlink(missing_ok=True)
        environment = {**os.environ, "SQUALL_ISA": isa}
        squall("build", *arguments, "-o", store, "--backend", "cpu", env=environment)
    made = bricks(stores["avx2"])
    return len(made) > 10 and made == bricks(stores["portable"])


if not ON_DEVICE:

    @pytest.mark.parametrize("merge", ["mean", "maximum", "nearest"])
    def test_eight_columns_at_once_give_the_bricks_of_one(simulate, tmp_path, merge):
        pair = [simulate(f"--vcp 21 --cuts 6 --range 90 --cell 12,20 --site {s}") for s in SITES]
        assert grids_alike_without_vectors(tmp_path, *pair, "--merge", merge)

    @pytest.mark.parametrize(
        "name, field", [("KLOT20210625_075154_V06", "REF"), ("KTLX19990503_235621.gz", "VEL")]
    )
    def test_the_same_with_a_bright_band_and_with_folds(real, tmp_path, name, field):
        assert grids_alike_without_vectors(tmp_path, real / "storms" / name, "--field", field)


def agreement(store, *options):
    """The PSNR of the device's picture against the CPU's."""
    pictures, out = [], store.with_suffix(".png")
    for name in "cpu", BACKEND:
        done = squall("render", store, "-o", out, "--backend", name, *options)
        assert done.err == "" and (ON_DEVICE in done.out) == (name == BACKEND)
        pictures.append(np.asarray(Image.open(out)) / 255)
    assert pictures[0].std() > 0.02
    return -10 * np.log10(np.mean((pictures[0] - pictures[1]) ** 2) + 1e-12)


if ON_DEVICE:

    @pytest.mark.parametrize(
        "inputs, field",
        few_unless_long(
            1,
            [
                ("storms/KTLX19990503_235621.gz", "VEL"),
                ("storms/KLOT20210729_123848_V06", "REF"),
                ("northeast/K[BO][OK]X*", "REF"),
            ],
        ),
    )
    def test_real_volumes_agree(real, tmp_path, inputs, field):
        stores = {name: tmp_path / f"{name}.squall" for name in ("cpu", BACKEND)}
        for name, store in stores.items():
            done = squall(
                "build", *real.glob(inputs), "-o", store, "--field", field, "--backend", name
            )
            assert (ON_DEVICE in done.out) == (name == BACKEND)
        assert bricks(stores["cpu"]) == bricks(stores[BACKEND])
        for options in (
            "--size 333x187",
            "--size 161x97 --shade --memory 4",
            "--size 201x99 --mode mip",
            "--size 161x97 --look lit --globe",
        ):
            assert agreement(stores["cpu"], "--field", field, *options.split()) >= 45

    def test_close_ups_of_shaded_dealiased_velocity_agree(real, tmp_path):
        store, field = tmp_path / "moore.squall", ("--field", "DealiasedVelocity")
        squall(
            "build", real / "storms/KTLX19990503_235621.gz", "-o", store, *field, "--backend", "cpu"
        )
        camera = "--camera=-38,-28,14", "--look-at=-38,-10,8"
        assert agreement(store, *field, *camera, "--size", "240x160", "--shade") >= 45
