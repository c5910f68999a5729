"""Damage to a store: info --verify finds it, build repairs it, and merge refuses it."""

import random
import shutil

import pytest
from command import info, refusal, squall
from stores import contents, query

BOTH = "--field", "REF", "--field", "VEL"
FIRST_BRICK = "rowid = (SELECT min(rowid) FROM bricks WHERE tree = 3)"
DAMAGE = [
    "UPDATE bricks SET data = zeroblob(length(data)) WHERE tree = 1",
    f"UPDATE bricks SET data = substr(data, 1, length(data) - 1) WHERE {FIRST_BRICK}",
    f"DELETE FROM bricks WHERE {FIRST_BRICK}",
    "UPDATE bricks SET data = coalesce((SELECT data FROM bricks AS other WHERE other.tree = 3"
    " AND other.node = bricks.node), data) WHERE tree = 1",
    "INSERT INTO bricks VALUES (2, 12345, x'0102')",
    "UPDATE nodes SET data = substr(data, 1, 50) WHERE tree = 2",
    "DELETE FROM nodes WHERE tree = 6",
    "UPDATE sources SET latitude = 12 WHERE tree = 4",
    "UPDATE trees SET code_scale = 0.25 WHERE tree = 1",
    "DELETE FROM trees WHERE tree = 5",
]


@pytest.fixture(scope="module")
def scans(simulate):
    return simulate("--cell 10,10 --range 30 --vcp 21 --cuts 6 --volumes 3 --motion 9,0")


@pytest.fixture(scope="module")
def whole(scans, tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "whole.squall"
    squall("build", scans, "-o", path, *BOTH)
    return path


@pytest.fixture
def store(whole, tmp_path):
    return shutil.copy(whole, tmp_path / "a.squall")


def assert_repaired(store, whole):
    squall("info", "--verify", store)
    assert contents(store) == contents(whole)
    assert [path.name for path in store.parent.iterdir()] == [store.name]


def test_a_sound_store_of_any_kind_passes(scans, whole, tmp_path):
    assert info("--verify", whole) == info(whole)
    squall("build", scans, "-o", tmp_path / "hybrid.squall", "--hybrid")
    assert "is sound" in squall("info", "--verify", tmp_path / "hybrid.squall").out
    assert "not a Squall store" in refusal("info", "--verify", next(scans.iterdir()))


@pytest.mark.parametrize("sql", DAMAGE)
@pytest.mark.parametrize("writer", [["build"], ["watch", "--once"]], ids=["build", "watch"])
def test_damaged_rows_are_found_and_repaired(scans, whole, store, sql, writer):
    query(store, sql)
    assert f"{store}: the store is damaged" in refusal("info", "--verify", store)
    assert "damaged" in squall(*writer, scans, "-o", store, *BOTH).err
    assert_repaired(store, whole)


@pytest.mark.parametrize("sql", DAMAGE[:-1])
def test_merge_refuses_damage(whole, store, tmp_path, sql):
    query(store, sql)
    out = tmp_path / "merged.squall"
    assert f"{store}: the store is damaged" in refusal("merge", store, "-o", out)
    assert not out.exists()
    assert f"{store}: the store is damaged" in refusal("merge", whole, "-o", store)


@pytest.mark.parametrize("seed", range(12))
def test_damaged_pages_end_in_whole_data_or_an_error(scans, whole, store, seed):
    chance, content = random.Random(seed), bytearray(store.read_bytes())
    at = 4096 * chance.randrange(10, len(content) // 4096)
    content[at : at + 4096] = chance.randbytes(4096) if seed % 2 else bytes(4096)
    store.write_bytes(content)
    assert f"{store}: the store is damaged" in refusal("info", "--verify", store)
    squall("build", scans, "-o", store, *BOTH)
    assert_repaired(store, whole)


def test_damage_that_the_files_cannot_repair_is_left_as_it_is(scans, store):
    query(store, "UPDATE trees SET code_scale = 0.25 WHERE field = 'Velocity'")
    before = store.read_bytes()
    assert "cannot repair" in refusal("build", scans, "-o", store)
    assert store.read_bytes() == before


def test_no_subcommand_overwrites_another_kind_of_file(scans, whole, tmp_path, write):
    scan = next(scans.iterdir())
    packed = squall("simulate", "-o", "/dev/stdout", "--cuts", 1, "--range", 9, "--format", "plain")
    files = {
        "store": whole.read_bytes(),
        "real": packed.stdout.replace(b"SIMULA", bytes(6)),
        "simulated": scan.read_bytes(),
        "picture": b"\x89PNG\r\n\x1a\n and so on",
        "notes": b"notes",
    }
    own_kinds = {
        ("simulate", "--cuts", 1, "--range", 9): "simulated",
        ("render", scan, "--size", "9x9"): "picture",
        ("build", scan): "store",
        ("merge", whole): "store",
        ("watch", scans, "--once"): "store",
    }
    for command, own in own_kinds.items():
        for kind, content in files.items():
            path = write(content, kind)
            done = squall(*command, "-o", path, status=int(kind != own))
            assert kind == own or "will not be overwritten" in done.err
            assert kind == own or path.read_bytes() == content
