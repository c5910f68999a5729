"""What ptxas said that the kernels need, as they were built for each architecture."""

import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

THREADS = 256  # of a block of the ray caster
# Resident threads and KiB of shared memory in a multiprocessor, from the programming guide's table
# of compute capabilities. An architecture that is not here is held to the strictest of both.
LIMITS = {75: (1024, 64), 80: (2048, 164), 90: (2048, 228), 100: (2048, 228), 120: (1536, 100)}
REPORT = re.compile(
    r"entry function '(\w+)' for 'sm_(\d+)'.*?(\d+) bytes stack frame, (\d+) bytes spill stores, "
    r"(\d+) bytes spill loads.*?Used (\d+) registers([^\n]*)",
    re.DOTALL,
)


def report_on(source):
    return REPORT.findall((Path(os.environ["SQUALL_REPORTS"]) / f"{source}.ptxas").read_text())


@pytest.fixture(scope="module")
def report():
    return report_on("cast.cu")


def majors():
    listed = subprocess.check_output([os.environ["SQUALL_NVCC"], "--list-gpu-code"], text=True)
    return {int(number) // 10 for number in re.findall(r"sm_(\d+)", listed)}


def test_seven_kernels_for_each_major_architecture(report):
    assert sorted(int(row[1]) // 10 for row in report) == sorted(7 * list(majors()))


def test_the_ray_caster_spills_nothing(report):
    assert [row for row in report if row[2:5] != ("0", "0", "0")] == []


def test_the_gridder_spills_nothing():
    """Its stack holds the sums of a column's layers."""
    rows = report_on("columns.cu")
    assert [row[3:5] for row in rows] == len(majors()) * [("0", "0")]


def test_the_ray_caster_can_fill_half_a_multiprocessor(report):
    """The kernels of isosurfaces and of the Lit look can fill a quarter."""
    for name, architecture, *_, registers, rest in report:
        threads, shared_kib = LIMITS.get(int(architecture), (2048, 100))
        shared = int(re.search(r"(\d+) bytes smem", rest)[1]) if "smem" in rest else 0
        by_registers = 65536 // (-(-int(registers) // 8) * 8 * THREADS)  # granted in eights
        blocks = min(by_registers, shared_kib * 1024 // (shared + 1024))
        assert blocks * THREADS >= threads / (4 if re.search("lit|surfaces", name) else 2), (
            name,
            architecture,
            registers,
            shared,
        )


def test_the_module_has_code_for_each_architecture_and_ptx():
    entries = json.loads(
        (Path(os.environ["SQUALL_REAL_MODULE"]).parents[1] / "compile_commands.json").read_text()
    )
    commands = [
        e["command"]
        for e in entries
        if "squall_cuda.dir" in e["command"] and e["file"].endswith(".cu")
    ]
    assert len(commands) == 2
    for command in commands:
        steps = subprocess.run(
            [*shlex.split(command), "--dryrun"], capture_output=True, text=True
        ).stderr
        assert {int(n) // 10 for n in re.findall(r"kind=elf,sm=(\d+)", steps)} == majors()
        assert "kind=ptx" in steps


def test_the_module_needs_no_cuda_library_and_exports_one_name():
    module = os.environ["SQUALL_REAL_MODULE"]
    assert "libcu" not in subprocess.check_output(["ldd", module], text=True)
    exported = subprocess.check_output(["nm", "-D", "--defined-only", module], text=True)
    assert exported.split()[2::3] == ["squall_cuda_runtime"]
