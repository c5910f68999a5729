"""squall watch ends with what one batch build makes, however the files arrive."""

import contextlib
import random
import shutil
import signal
import sqlite3
import subprocess
import tarfile
import time

import pytest
from command import SQUALL, deliver, place, refusal, sample, squall, wait_for
from lengths import long
from stores import contents, query, steps_of

THREE = "--vcp 21 --cuts 5 --range 60 --cell 30,20 --cell 130,70 --motion 15,0"
THREE += " --site KTLX --site KINX --site KOUN"


@pytest.fixture
def feed(tmp_path):
    (tmp_path / "feed").mkdir()
    return tmp_path / "feed"


@contextlib.contextmanager
def watching(feed, *arguments, stop=signal.SIGTERM):
    store = feed.parent / "live.squall"
    command = [SQUALL, "watch", feed, "-o", store, "--poll", "0.02", "--backend", "cpu", *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        try:
            yield store
            assert child.poll() is None
        finally:
            child.send_signal(stop)
    assert child.returncode == (-9 if stop == signal.SIGKILL else 0)


def recipes(store):
    return (
        sorted(query(store, "SELECT time_ms, field, recipe FROM trees")) if store.exists() else []
    )


def assert_catches_up(feed, store, *arguments):
    wait_for(store.exists)
    batch = feed.parent / "batch.squall"
    batch.unlink(missing_ok=True)
    squall("build", feed, "-o", batch, *arguments)
    wanted = contents(batch)
    wait_for(lambda: contents(store) == wanted)


def test_radars_that_come_late_twice_and_in_halves(simulate, feed):
    files = sorted(simulate(THREE + " --volumes 3").iterdir())
    random.Random(1).shuffle(files)
    fields = "--field", "Reflectivity", "--field", "Velocity", "--interval", "5"
    with watching(feed, *fields) as store:
        for count, file in enumerate(files):
            data = file.read_bytes()
            with (feed / file.name).open("wb", buffering=0) as out:
                for part in (data[:10], data[10 : len(data) // 2], data[len(data) // 2 :]):
                    out.write(part)
                    time.sleep(0.1)
            if count % 4 == 0:
                shutil.copy(file, feed / f"again{count}")
                assert_catches_up(feed, store, *fields)
    assert [path.name for path in feed.parent.glob("live*")] == ["live.squall"]


def test_a_late_scan_moves_the_echo_of_a_neighbour_beyond_its_own_reach(simulate, feed):
    """KTLX's second scan gives the first motion. KINX sees only a cell 75 km from KTLX's."""
    scene = "--vcp 21 --cuts 5 --cell 45,25 --cell 110,60 --motion 25,0"
    first, second = sorted(simulate(f"{scene} --range 65 --volumes 2").iterdir())
    shutil.copy(first, feed)
    shutil.copy(simulate(f"{scene} --range 70 --site KINX --centre KTLX"), feed)
    with watching(feed, "--interval", "2") as store:
        assert_catches_up(feed, store, "--interval", "2")
        shutil.copy(second, feed)
        assert_catches_up(feed, store, "--interval", "2")


def test_the_first_scans_change_one_tree_in_place_although_its_time_moves(simulate, feed):
    seen = set()
    with watching(feed) as store:
        for file in sorted(simulate(THREE).iterdir(), key=lambda path: path.name[4:]):
            deliver(file, feed)
            assert_catches_up(feed, store)
            seen.update(query(store, "SELECT tree, time_ms FROM trees"))
    assert len({tree for tree, _ in seen}) == 1 and len(seen) > 1


def test_a_distant_radar_leaves_the_levels_over_the_others_as_a_build_makes_them(simulate, feed):
    scene = "--vcp 21 --cuts 2 --range 40 --cell 20,20"
    with watching(feed) as store:
        for site in ("KTLX", "KLOT", "KMKX"):
            deliver(simulate(f"{scene} --site {site}"), feed, site)
            assert_catches_up(feed, store)


def test_a_reader_sees_only_whole_steps(simulate, feed):
    files = sorted(simulate(THREE).iterdir())
    shutil.copy(files[0], feed)
    counts = (
        "SELECT brick_count, (SELECT count(*) FROM bricks b WHERE b.tree = t.tree) FROM trees t"
    )
    points = [place(x, 20 + (x - 30) / 2, 1300) for x in range(0, 150, 5)]
    with watching(feed, "--interval", "10", "--field", "REF", "--field", "RHO") as store:
        wait_for(store.exists)
        with contextlib.closing(sqlite3.connect(store)) as reader:
            seen = set()
            for turn in range(24):
                shutil.copy(files[turn % 3], feed)
                rows = reader.execute(counts).fetchall()
                assert len(rows) == 2 and all(stated == found for stated, found in rows)
                seen.add(tuple(sample(points, store)))
    assert len(seen) > 1


@long
def test_the_real_series_survives_a_kill(real, feed):
    files = sorted((real / "series").iterdir())
    with watching(feed, stop=signal.SIGKILL) as store:
        for file in (files[2], files[0], files[3]):
            shutil.copy(file, feed)
        wait_for(lambda: recipes(store))
        time.sleep(0.15)
    shutil.copy(files[1], feed)
    with watching(feed):
        assert_catches_up(feed, store)
    assert query(store, "PRAGMA integrity_check") == [("ok",)]


@pytest.mark.parametrize("name", ["TORD", "KHDX_unfinished", "nexrad_level2_chunks_KLOT.tar.gz"])
def test_real_chunks_in_any_order_survive_a_kill(real, feed, tmp_path, name):
    source = real / "chunks" / name
    if source.is_file():
        with tarfile.open(source) as archive:
            archive.extractall(tmp_path / "set")
        source = tmp_path / "set"
    chunks = sorted(path for path in source.rglob("*") if path.is_file())
    dice = random.Random(2)
    chunks = [
        path for _, path in sorted((i + dice.uniform(0, 6), path) for i, path in enumerate(chunks))
    ]
    for half, stop in enumerate((signal.SIGKILL, signal.SIGINT)):
        with watching(feed, stop=stop) as store:
            for chunk in chunks[len(chunks) // 2 :] if half else chunks[: len(chunks) // 2]:
                shutil.copy(chunk, feed)
                time.sleep(0.04)
            if half:
                assert_catches_up(feed, store)


def test_the_window_moves_on_and_outlives_deleted_files(simulate, feed):
    files = sorted(simulate("--vcp 21 --cuts 3 --range 30 --cell 9,9 --volumes 12").iterdir())
    store, sizes = feed.parent / "live.squall", []
    for file in files:
        for old in feed.iterdir():
            old.unlink()
        shutil.copy(file, feed)
        squall("watch", feed, "-o", store, "--once", "--keep", 13)
        sizes.append(store.stat().st_size)
    times = steps_of(store)
    assert 3 <= len(times) < 10 and times[-1] - times[0] <= 13 * 60000
    assert sizes[-1] <= 1.1 * sizes[-3]


def test_bad_places_are_refused_and_bad_files_are_waited_for(feed, write):
    assert "No such file" in refusal("watch", feed / "none", "-o", feed.parent / "a.squall")
    assert "must lie outside" in squall("watch", feed, "-o", feed / "a.squall", status=2).err
    assert "will not be overwritten" in refusal("watch", feed, "-o", write(b"notes", "notes"))
    (feed / "scan").write_bytes(b"AR2V")
    assert "scan" in squall("watch", feed, "-o", feed.parent / "a.squall", "--once").err
    assert not (feed.parent / "a.squall").exists()
