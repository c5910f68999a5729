"""Stores: adding to them, interruption, damage, versions and lossy storage."""

import contextlib
import random
import resource
import shutil
import sqlite3
import subprocess
import time
from pathlib import Path

import pytest
from command import SQUALL, info, is_echo, place, refusal, sample, squall
from stores import bricks, steps_of

SERIES = "--volumes 5 --vcp 21 --cuts 6 --range 90 --motion 10,5"
POINTS = [place(-45 + i % 30, -60 + i // 30, 1800) for i in range(900)]
CSV = "latitude,longitude,height_m\n" + "".join("{},{},{}\n".format(*point) for point in POINTS)


@pytest.fixture(scope="module")
def scans(simulate):
    return sorted(simulate(SERIES).iterdir())


@pytest.fixture(scope="module")
def whole(scans, tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "whole.squall"
    squall("build", *scans, "-o", path, "--field", "REF", "--field", "Velocity")
    return path


@pytest.fixture
def store(whole, tmp_path):
    return shutil.copy(whole, tmp_path / "it's 100% ? #1.squall")


def change(path, sql):
    with contextlib.closing(sqlite3.connect(path)) as db, db:
        db.execute(sql)


def test_a_store_gives_what_its_files_do(scans, whole):
    for field in ("Reflectivity", "Velocity"):
        stored = sample(POINTS, whole, "--field", field, "--time", "2024-05-06T22:06Z")
        assert stored == sample(POINTS, scans[2], "--field", field)
        assert sum(map(is_echo, stored)) > 300
    assert "first of 5 time steps" in squall("sample", whole, stdin=CSV).err
    assert "The nearest is" in refusal("sample", whole, "--time", "2024-05-07", stdin=CSV)
    assert "no SpectrumWidth" in refusal("sample", whole, "--field", "SW", stdin=CSV)


def test_info_describes_a_store(whole):
    found = info(whole)
    assert (found["format_version"], [site["site"] for site in found["sites"]]) == (1, ["KTLX"])
    assert [step["time"][14:19] for step in found["steps"]] == [
        "00:00",
        "03:06",
        "06:12",
        "09:18",
        "12:24",
    ]
    assert all(list(step["fields"]) == ["Reflectivity", "Velocity"] for step in found["steps"])
    assert "Velocity" in squall("info", whole).out and "(simulated)" in squall("info", whole).out
    assert [path.name for path in whole.parent.iterdir()] == [whole.name]


def test_build_adds_skips_and_replaces(scans, whole, tmp_path):
    copies = [shutil.copy(scan, tmp_path) for scan in scans]
    path, both = tmp_path / "file:a.squall?mode=ro", ("--field", "REF", "--field", "VEL")

    def build(*arguments):
        done = squall("build", *arguments, "-o", path.name, cwd=tmp_path)
        return done.out.splitlines()[0].split(": ")[-1]

    assert build(*copies[2:]) == "3 added, 0 replaced, 0 up to date"
    assert build(*copies, *both) == "7 added, 0 replaced, 3 up to date"
    shutil.copy(scans[0], tmp_path)
    assert build(*copies, *both) == "0 added, 2 replaced, 8 up to date"
    assert bricks(path) == bricks(whole)
    assert build(*copies, "--max-error", 1) == "0 added, 5 replaced, 0 up to date"


def test_a_killed_build_keeps_whole_steps_and_is_finished_later(scans, whole, tmp_path):
    path, expected = tmp_path / "a.squall", bricks(whole)
    command = [SQUALL, "build", *scans, "-o", path, "--field", "REF", "--field", "VEL"]
    start = time.monotonic()
    subprocess.run(command, check=True)
    duration, chance = time.monotonic() - start, random.Random(9)
    for _ in range(4):
        path.unlink()
        for _ in range(3):
            child = subprocess.Popen(command)
            time.sleep(chance.uniform(0, 0.6 * duration))
            child.kill()
            child.wait()
            if path.exists():
                times = steps_of(path)
                assert bricks(path) == {key: v for key, v in expected.items() if key[0] in times}
        subprocess.run(command, check=True)
        assert bricks(path) == expected
        assert [p.name for p in tmp_path.iterdir()] == ["a.squall"]


@pytest.mark.parametrize("share", [0.02, 0.3, 0.7])
def test_a_full_disk_keeps_whole_steps(scans, whole, tmp_path, share):
    path, expected = tmp_path / "a.squall", bricks(whole)
    arguments = ["build", *scans, "-o", path, "--field", "REF", "--field", "VEL"]
    room = {resource.RLIMIT_FSIZE: int(share * whole.stat().st_size)}
    assert f"{path}: cannot write" in refusal(*arguments, limits=room)
    assert path.exists() == (share > 0.2)
    if path.exists():
        times = steps_of(path)
        assert bricks(path) == {key: v for key, v in expected.items() if key[0] in times}
    else:
        assert not list(tmp_path.iterdir())
    squall(*arguments)
    assert bricks(path) == expected


def test_other_files_are_not_written_over(scans, write, tmp_path):
    change(tmp_path / "other.db", "CREATE TABLE precious(x)")
    for path in (write(b"notes"), write(scans[0].read_bytes(), "radar"), tmp_path / "other.db"):
        before = path.read_bytes()
        assert "will not be overwritten" in refusal("build", scans[0], "-o", path)
        assert path.read_bytes() == before
    assert "it is a folder" in refusal("build", scans[0], "-o", tmp_path)
    assert "not a Squall store" in refusal("info", tmp_path / "other.db")


@pytest.mark.parametrize(
    ("sql", "cause"),
    [
        ("UPDATE bricks SET data = substr(data, 1, 20) || x'00' || substr(data, 22)", "a brick of"),
        ("UPDATE bricks SET data = (SELECT data FROM bricks LIMIT 1)", "fails its check"),
        ("DELETE FROM bricks", "is missing"),
        ("UPDATE nodes SET data = substr(data, 1, 50)", "nodes"),
        ("UPDATE trees SET code_scale = 0.25", "description"),
        ("UPDATE sources SET latitude = 12", "radars"),
        ("DROP TABLE bricks", "no such table"),
        ("PRAGMA user_version = 4", "version 4, from a newer Squall"),
    ],
)
def test_damage_and_newer_versions_are_named(store, sql, cause):
    change(store, sql)
    for message in (
        refusal("sample", store, stdin=CSV),
        refusal("render", store, "-o", store.parent / "a.png"),
    ):
        assert str(store) in message and cause in message
    assert not (store.parent / "a.png").exists()


def test_a_newer_store_is_left_as_it_is(scans, store):
    change(store, "PRAGMA user_version = 4")
    before = store.read_bytes()
    assert "newer" in refusal("build", scans[0], "-o", store, "--field", "SW")
    assert store.read_bytes() == before


def test_a_store_that_is_cut_short(store):
    store.write_bytes(store.read_bytes()[:50000])
    assert f"{store}: the store is damaged" in refusal("sample", store, stdin=CSV)


@pytest.mark.parametrize(
    ("field", "error"), [("Reflectivity", 0.5), ("Reflectivity", 2.2), ("ZDR", 0.1)]
)
def test_lossy_storage_keeps_its_bound(scans, tmp_path, field, error):
    paths = tmp_path / "exact.squall", tmp_path / "lossy.squall"
    for path, bound in zip(paths, (0, error), strict=True):
        squall("build", scans[0], "-o", path, "--field", field, "--max-error", bound)
    exact, lossy = (sample(POINTS, path, "--field", field) for path in paths)
    assert lossy != exact
    assert lossy == [pytest.approx(v, abs=error + 0.01) if is_echo(v) else v for v in exact]
    assert paths[1].stat().st_size < 0.9 * paths[0].stat().st_size


def test_a_store_of_release_2_opens_whole(tmp_path):
    """Never remake it. It has the next test's scene, and says where its beams end."""
    path = shutil.copy(Path(__file__).parent / "released" / "simulated_2.0.squall", tmp_path)
    squall("info", "--verify", path)
    points = [place(6, 8, 600), place(-6, -8, 600), place(6, 8, 5000)]
    assert sample(points, path) == [pytest.approx(55, abs=1), "clear", "unknown"]
    squall("plot", path, "-o", tmp_path / "a.png", "--size", "320x240")


def test_a_store_of_format_version_1_opens_whole(tmp_path):
    """Never remake it. Scene: --vcp 21 --cuts 6 --range 14 --cell 6,8 --motion 10,0."""
    path = shutil.copy(Path(__file__).parent / "released" / "simulated_v1.squall", tmp_path)
    points = [place(6, 8, 600), place(-6, -8, 600), place(6, 8, 5000)]
    assert sample(points, path) == [pytest.approx(55, abs=1), "clear", "unknown"]
    away = 0.6 * (10 + 1.5 * (0.6 - 5)) + 0.8 * 0.5 * (5 - 0.6)
    assert sample(points[:1], path, "--field", "VEL") == pytest.approx([away], abs=0.5)
    for field in ("REF", "VEL"):
        squall("render", path, "-o", tmp_path / "a.png", "--field", field, "--quality", 8)
