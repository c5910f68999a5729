"""The command on PoCL: the list of devices, the choice among them, and the cache of programs."""

import json
import os
import subprocess

import pytest
from command import SQUALL, refusal, squall

ALONE = {**os.environ, "CUDA_VISIBLE_DEVICES": ""}
TWO = {**ALONE, "POCL_DEVICES": "basic pthread"}


@pytest.fixture(scope="module")
def render(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scene")
    squall("simulate", "-o", folder / "radar", "--cuts", 2, "--range", 30, "--cell", "8,12")
    squall("build", folder / "radar", "-o", folder / "a.squall", "--backend", "cpu")
    return "render", folder / "a.squall", "-o", folder / "a.png", "--size", "64x48"


def test_the_list_names_each_device_and_why_a_back_end_has_none():
    cuda, *devices = json.loads(squall("info", "--devices", "--json", env=TWO).out)
    assert cuda["backend"] == "cuda" and not cuda["usable"] and cuda["why_not"]
    found = [(d["device"], d["backend"], d["kind"], d["usable"], d["auto"]) for d in devices]
    assert found == [(n, "opencl", "not a GPU", True, False) for n in (1, 2)]
    text = squall("info", "--devices", env=TWO).out
    assert all(word in text for word in (cuda["why_not"], devices[1]["name"], "Auto takes the CPU"))


def test_without_a_driver_opencl_is_an_error_that_says_so(render, tmp_path):
    bare = {**ALONE, "OCL_ICD_VENDORS": str(tmp_path)}
    assert "OpenCL cannot be used: there is no OpenCL driver" in refusal(*render, env=bare)
    assert "no OpenCL driver" in squall("info", "--devices", env=bare).out


def test_the_user_or_the_rank_chooses_among_devices(render):
    names = [d["name"] for d in json.loads(squall("info", "--devices", "--json", env=TWO).out)[1:]]
    assert names[0] != names[1]
    assert names[1] in squall(*render, "--backend", "auto", "--device", 2, env=TWO).out
    assert names[1] in squall(*render, env={**TWO, "SLURM_LOCALID": "3"}).out
    assert "device 3 cannot be used" in refusal(*render, "--device", 3, env=TWO)
    assert "is opencl" in refusal(*render, "--backend", "cuda", "--device", 1, env=TWO)
    squall(*render, "--backend", "cpu", "--device", 1, status=2)


def test_a_program_is_kept_on_disk_and_a_damaged_one_is_built_again(render, tmp_path):
    def draw():
        squall(*render, env={**ALONE, "XDG_CACHE_HOME": str(tmp_path)})
        (kept,) = (tmp_path / "squall" / "opencl").iterdir()
        return kept, kept.stat().st_ino, render[3].read_bytes()

    kept, inode, picture = draw()
    assert draw() == (kept, inode, picture)
    whole = kept.read_bytes()
    for damaged in whole[: len(whole) // 2], whole[:100] + bytes(100) + whole[200:]:
        kept.write_bytes(damaged)
        assert draw()[2] == picture and kept.read_bytes() != damaged


def test_a_failed_build_falls_back_with_one_note(render, tmp_path):
    broken = {**ALONE, "XDG_CACHE_HOME": str(tmp_path), "POCL_EXTRA_BUILD_FLAGS": "-Dcast_ray=1"}
    command = [SQUALL, *render, "--backend", "opencl"]
    done = subprocess.run(command, env=broken, capture_output=True, text=True, check=True)
    assert done.stderr.count("the GPU has failed") == 1 and "clBuildProgram" in done.stderr
    assert "on the CPU" in done.stdout
