"""squall build under MPI, and squall merge."""

import os
import re
import shutil
import subprocess

import launcher
import pytest
from command import KINX, SQUALL, info, is_echo, place, refusal, sample, squall
from lengths import few_unless_long
from stores import contents, query

MPI = launcher.mpiexec()
SCENE = "--vcp 21 --cuts 4 --range 130 --cell 30,20 --cell 80,45 --cell 130,70"
SCENE += " --site KTLX --site KINX --site KDOX --site KMUX"


def mpiexec(*arguments):
    words = [*MPI, *map(str, arguments)]
    return subprocess.run(
        words,
        capture_output=True,
        text=True,
        timeout=200,
        env={**os.environ, "OMP_NUM_THREADS": "1"},
    )


def build_on(ranks, *arguments):
    done = mpiexec("-n", ranks, SQUALL, "build", "--backend", "cpu", *arguments)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("volumes", few_unless_long(1, ["", "--volumes 4"]))
def test_any_number_of_ranks_makes_the_same_store(simulate, tmp_path, volumes):
    arguments = (
        simulate(f"{SCENE} {volumes}"),
        "--field",
        "REF",
        "--field",
        "VEL",
        *["--interval", 2] * bool(volumes),
    )
    stores = [tmp_path / f"{ranks}.squall" for ranks in (1, 2, 3)]
    for ranks, store in enumerate(stores, 1):
        assert build_on(ranks, *arguments, "-o", store).stdout.count("added") == 1
        assert (
            contents(store) == contents(stores[0])
            and info(store)["steps"] == info(stores[0])["steps"]
        )
    assert re.search(
        r"0 added, 0 replaced, \d+ up to date", build_on(2, *arguments, "-o", stores[2]).stdout
    )


def test_ranks_that_split_a_step_find_the_same_motion(simulate, tmp_path):
    """The storms repeat across the map, and each rank reads only some of these radars."""
    sites = "--site KTLX --site KINX --site KSGF --site KLSX --site KILX --site KIND"
    scans = simulate(f"--vcp 21 --cuts 3 --format legacy --volumes 2 --motion 25,12 {sites}")
    stores = [tmp_path / f"{ranks}.squall" for ranks in (1, 2, 3)]
    for ranks, store in enumerate(stores, 1):
        assert (
            "no motion"
            not in build_on(ranks, scans, "--time", "2024-05-06T22:02Z", "-o", store).stderr
        )
        assert contents(store) == contents(stores[0])


def test_a_rank_reads_only_the_radars_that_it_needs(simulate, tmp_path):
    shutil.copytree(simulate(f"{SCENE} "), tmp_path / "in")
    for path in (tmp_path / "in").iterdir():
        path.write_bytes(path.read_bytes()[:-9])  # so that whoever reads it says so
    said = build_on(2, tmp_path / "in", "-o", tmp_path / "a.squall").stderr
    assert [said.count(f"/{site}") for site in ("KMUX", "KDOX", "KTLX")] == [1, 1, 2]


def test_a_rank_that_fails_ends_the_job(simulate, tmp_path):
    scans, store = simulate(f"{SCENE} "), tmp_path / "a.squall"
    for other, cause in (
        (tmp_path / "none", "none"),
        (next(scans.iterdir()), "other files or options"),
    ):
        script = '[ "$OMPI_COMM_WORLD_RANK" = 0 ] || shift; exec "$SQUALL" build "$1" -o "$0"'
        done = mpiexec("-n", 2, "sh", "-c", script, store, scans, other)
        assert (
            done.returncode != 0
            and cause in done.stderr
            and "rank 1 of 2 has failed" in done.stderr
        )
        assert not store.exists()


def test_merge_joins_times_and_fields_and_can_be_repeated(simulate, tmp_path):
    scans = simulate("--vcp 21 --cuts 3 --range 30 --cell 9,9 --volumes 2")
    whole, joined, parts = tmp_path / "whole.squall", tmp_path / "joined.squall", []
    squall("build", scans, "-o", whole, "--field", "REF", "--field", "VEL")
    for scan in scans.iterdir():
        for field in ("REF", "VEL"):
            parts.append(tmp_path / f"{len(parts)}.squall")
            squall("build", scan, "-o", parts[-1], "--field", field)
    assert "3 copied" in squall("merge", *parts[:3], "-o", joined).out
    assert "1 copied, 0 combined, 3 up to date" in squall("merge", *parts, joined, "-o", joined).out
    assert contents(joined) == contents(whole)
    assert "not a Squall store" in refusal(
        "merge", whole, next(scans.iterdir()), "-o", tmp_path / "x.squall"
    )
    query(parts[0], "DELETE FROM bricks WHERE rowid = 2")
    assert "a brick is missing" in refusal("merge", parts[0], "-o", tmp_path / "x.squall")
    assert not (tmp_path / "x.squall").exists()


def test_merge_joins_radars_of_one_time(simulate, tmp_path):
    scans = {path.name[:4]: path for path in simulate(f"{SCENE} ").iterdir()}
    for site, scan in scans.items():
        squall("build", scan, "-o", tmp_path / site, "--time", "2024-05-06T22:02Z")
    apart, near = tmp_path / "apart.squall", tmp_path / "near.squall"
    squall("merge", tmp_path / "KDOX", tmp_path / "KTLX", "-o", apart)
    points = [place(x, y, 1200) for x in range(20, 40, 2) for y in range(10, 30, 3)]
    alone = sample(points, tmp_path / "KTLX")
    assert sum(map(is_echo, alone)) > 20 and sample(points, apart) == pytest.approx(alone, abs=0.3)

    assert "1 combined" in squall("merge", tmp_path / "KINX", tmp_path / "KTLX", "-o", near).out
    west = [place(30, 20, 2000), place(70, 40, 2500), place(-60, 0, 2000)]
    east = [place(130, 70, 2000), place(88, 49, 2500), place(60, 0, 2000, KINX)]
    for points, site in ((west, "KTLX"), (east, "KINX")):
        assert sample(points, near) == pytest.approx(sample(points, tmp_path / site), abs=0.6)


def test_a_bound_rank_says_so(simulate, tmp_path):
    build = SQUALL, "build", simulate("--cuts 1 --range 9"), "-o", tmp_path / "a.squall"
    several_cores = len(os.sched_getaffinity(0)) > 1
    for binding, threads, says in (
        ("hwthread", 2, True),
        ("hwthread", 1, False),
        ("none", 2, False),
    ):
        done = mpiexec("-n", 1, "--bind-to", binding, *build, "--threads", threads)
        assert done.returncode == 0 and ("--bind-to none" in done.stderr) == (
            says and several_cores
        )
