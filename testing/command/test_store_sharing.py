"""Several programs on one store: writers, readers, kills, deletions, and odd file systems."""

import contextlib
import os
import random
import re
import shutil
import signal
import sqlite3
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from command import SQUALL, deliver, info, place, sample, squall, wait_for
from stores import bricks, contents, query

FIELDS = ["Reflectivity", "Velocity", "SpectrumWidth", "DifferentialReflectivity"]
CSV = "latitude,longitude,height_m\n{},{},{}\n".format(*place(10, 10, 600))


@pytest.fixture(scope="module")
def scans(simulate):
    return simulate("--cell 10,10 --range 30 --cuts 3 --volumes 6")


@pytest.fixture(scope="module")
def alone(scans, tmp_path_factory):
    """A store of each field, built with nothing else going on."""
    folder = tmp_path_factory.mktemp("alone")
    for field in FIELDS:
        squall("build", scans, "-o", folder / field, "--field", field)
    return {field: folder / field for field in FIELDS}


def start(*arguments, **options):
    command = [SQUALL, *map(str, arguments)]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True, **options)


@contextlib.contextmanager
def watching(folder, store, *options):
    with start("watch", folder, "-o", store, "--poll", 0.05, *options) as child:
        try:
            yield child
        finally:
            child.terminate()
            # Its last line may still be to come, and a closed pipe would kill it.
            child.wait()


def count_steps(store):
    return squall("info", store, status=None).out.count("Reflectivity")


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def write_and_maybe_kill(job):
    arguments, delay, kill_after = job
    time.sleep(delay)
    child = start(*arguments)
    if kill_after is not None:
        time.sleep(kill_after)
        child.kill()
    said = child.communicate(timeout=200)[1]
    assert child.returncode == 0 or (kill_after is not None and child.returncode == -9), said
    return child.returncode == 0


def read_until(done, store):
    """A reader gets the right value, or an error that says that the data is not there yet."""
    while not done():
        for arguments in (("info", "--verify"), ("sample",)):
            result = squall(*arguments, store, status=None, stdin=CSV)
            if result.returncode != 0:
                assert re.search("No such file|there is no Reflectivity", result.err), result.err
            elif arguments == ("sample",):
                assert float(result.out.split(",")[-1]) == pytest.approx(55, abs=1)


@pytest.mark.parametrize("seed", range(int(os.environ.get("SQUALL_STRESS_ROUNDS", 10))))
def test_what_was_reported_done_is_there_and_sound(scans, alone, tmp_path, seed):
    chance, store = random.Random(seed), tmp_path / "shared.squall"
    existing = FIELDS[:1] if seed % 2 else []
    if existing:
        shutil.copy(alone[FIELDS[0]], store)
    fields, jobs = [*FIELDS, chance.choice(FIELDS)], []
    for field in fields:
        writer = chance.choice(
            [
                ("build", scans, "--field", field),
                ("watch", scans, "--once", "--field", field),
                ("merge", alone[field]),
            ]
        )
        kill_after = chance.uniform(0, 0.6) if chance.random() < 0.3 else None
        jobs.append(
            ((*writer, "-o", store), chance.choice([0, 0, chance.random() / 3]), kill_after)
        )
    with ThreadPoolExecutor(len(jobs) + 1) as pool:
        writers = [pool.submit(write_and_maybe_kill, job) for job in jobs]
        pool.submit(read_until, lambda: all(w.done() for w in writers), store).result()
    done = existing + [f for f, writer in zip(fields, writers, strict=True) if writer.result()]

    squall("info", "--verify", store)
    found = bricks(store)
    for field in FIELDS:
        expected = bricks(alone[field])
        times = {key[0] for key in (expected if field in done else found) if key[1] == field}
        ours = {key: data for key, data in found.items() if key[1] == field}
        assert ours == {key: data for key, data in expected.items() if key[0] in times}
    squall("build", scans, "-o", store, "--field", "RHO")
    squall("merge", store, "-o", tmp_path / "tidy.squall")  # a new file clears dead writers' drafts
    assert names(tmp_path) == [store.name, "tidy.squall"]


def test_writers_of_different_radars_agree_on_one_map(scans, simulate, tmp_path):
    other = simulate("--site KINX --cell 10,10 --range 30 --cuts 3 --time 2024-05-06T23:00Z")
    store = tmp_path / "a.squall"
    assert all(
        child.wait() == 0 for child in [start("build", s, "-o", store) for s in (scans, other)]
    )
    assert query(store, "SELECT count(*), count(DISTINCT latitude) FROM trees") == [(7, 1)]


@pytest.mark.parametrize("with_reader", [False, True])
@pytest.mark.parametrize("accident", ["delete", "rename", "move over", "copy over", "truncate"])
def test_watch_starts_again_when_its_store_is_taken_away(
    scans, alone, tmp_path, accident, with_reader
):
    feed, store, files = tmp_path / "feed", tmp_path / "live.squall", sorted(scans.iterdir())
    feed.mkdir()
    with watching(feed, store) as child, contextlib.ExitStack() as readers:
        for count, file in enumerate(files[:3], 1):
            deliver(file, feed)
            assert "1 added" in child.stdout.readline()
            if with_reader and count == 2:  # its snapshot keeps the next step in the log
                reader = readers.enter_context(contextlib.closing(sqlite3.connect(store)))
                reader.executescript("BEGIN; SELECT count(*) FROM trees")
        child.send_signal(signal.SIGSTOP)
        readers.close()
        other = shutil.copy(alone["Velocity"], tmp_path / "other.squall")
        {
            "delete": store.unlink,
            "rename": lambda: store.rename(other),
            "move over": lambda: other.rename(store),
            "copy over": lambda: shutil.copy(other, store),
            "truncate": lambda: store.write_bytes(b""),
        }[accident]()
        child.send_signal(signal.SIGCONT)
        assert "deleted or replaced" in child.stderr.readline()
        for file in files[3:]:
            deliver(file, feed)
        wait_for(lambda: count_steps(store) == 6)
    assert child.returncode == 0
    squall("info", "--verify", store)
    kept = bricks(alone["Velocity"]) if "over" in accident else {}
    assert bricks(store) == {**bricks(alone["Reflectivity"]), **kept}
    assert accident != "rename" or len(info("--verify", other)["steps"]) == 3


@pytest.fixture
def killed(scans, tmp_path):
    """A store as a killed watch leaves it, with three of its steps only in the log."""
    feed, store = tmp_path / "feed", tmp_path / "kept" / "it's 100% ? #1.squall"
    feed.mkdir()
    store.parent.mkdir()
    with watching(feed, store) as child:
        for count, file in enumerate(sorted(scans.iterdir()), 1):
            deliver(file, feed)
            assert "1 added" in child.stdout.readline()
            if count == 3:
                reader = sqlite3.connect(store)
                reader.executescript("BEGIN; SELECT count(*) FROM trees")
        child.kill()
        child.wait()
    copy = shutil.copytree(store.parent, tmp_path / "left") / store.name
    reader.close()
    assert Path(f"{copy}-wal").stat().st_size > 0
    return copy


@pytest.mark.parametrize("left", ["log and index", "log", "neither"])
def test_a_store_with_a_log_opens_from_a_read_only_folder(killed, left):
    if left == "log":
        Path(f"{killed}-shm").unlink()
    if left == "neither":
        query(killed, "SELECT 1 FROM trees")  # the last reader folds the log in, and removes it
    private = ["unshare", "--mount", *["--map-root-user"] * (os.geteuid() != 0)]
    if subprocess.run([*private, "true"], capture_output=True).returncode != 0:
        pytest.skip("there are no mount namespaces, to make a folder read-only")
    script = 'mount -o bind,ro "$0" "$0" && ! touch "$0/x" && exec "$1" info --verify "$2"'
    command = [*private, "sh", "-c", script, killed.parent, SQUALL, killed]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.count("Reflectivity") == 6, done.stderr


def test_the_log_of_a_dead_store_does_not_spoil_a_restored_one(scans, alone, killed):
    shutil.copy(alone["Velocity"], killed)
    assert info("--verify", killed) == info(alone["Velocity"])
    squall("build", scans, "-o", killed, "--field", "SW")
    assert bricks(killed) == {**bricks(alone["Velocity"]), **bricks(alone["SpectrumWidth"])}


NETWORK_LOCKS = """
#define _GNU_SOURCE
#include <fcntl.h>
#include <sys/file.h>
int flock(int file, int how) {
  struct flock all = {.l_type = how & LOCK_UN ? F_UNLCK : how & LOCK_EX ? F_WRLCK : F_RDLCK};
  return fcntl(file, how & LOCK_NB ? F_OFD_SETLK : F_OFD_SETLKW, &all);
}
"""


def test_where_flock_is_a_lock_on_all_bytes_as_on_nfs(scans, alone, tmp_path):
    library, store = tmp_path / "locks.so", tmp_path / "a.squall"
    compiler = ["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", library]
    subprocess.run(compiler, input=NETWORK_LOCKS.encode(), check=True)
    squall("build", scans, "-o", store, env={**os.environ, "LD_PRELOAD": str(library)})
    assert contents(store) == contents(alone["Reflectivity"])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_build_leaves_no_draft(simulate, tmp_path, number):
    fields = [word for field in FIELDS for word in ("--field", field)]
    with start("build", simulate(""), "-o", tmp_path / "a.squall", *fields) as child:
        wait_for(lambda: any(p.stat().st_size > 1e5 for p in tmp_path.glob(".*")))
        child.send_signal(number)
    assert child.returncode == -number and names(tmp_path) == []


def test_a_store_that_is_deleted_during_a_build_is_an_error(scans, tmp_path):
    store = tmp_path / "a.squall"
    with start("build", scans, "-o", store, "--interval", 0.02) as child:
        wait_for(store.exists)
        store.unlink()
        said = child.communicate()[1]
    assert child.returncode == 1 and re.search("deleted or replaced|No such file", said)
    squall("build", scans, "-o", store)
    assert sample([place(10, 10, 600)], store) == [pytest.approx(55, abs=1)]
    assert names(tmp_path) == [store.name]
