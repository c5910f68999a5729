"""Volumes are told apart and dated by their radials, however their files were put together."""

import bz2
import gzip
import json
import random
import struct

import pytest
from command import info, squall
from level2 import BODY, Radial, Volume, record
from stores import steps_of

PLAN = "--vcp 21 --cuts 6 --range 12 --cell 4,4"


@pytest.fixture
def scan(simulate):
    """The volume that starts some seconds after the simulator's default time. Each takes 186."""

    def make(delay, options="--format plain"):
        return Volume(simulate(f"{PLAN} --delay {delay} {options}").read_bytes())

    return make


def described(*paths):
    found = json.loads(squall("info", "--json", *paths).out)
    return found if isinstance(found, list) else [found]


def outline(*paths):
    return [(v["time"][14:19], sum(s["radials"] for s in v["sweeps"])) for v in described(*paths)]


def shuffled(items):
    return random.Random(5).sample(items, len(items))


JOINS = {
    "plain": lambda volumes: b"".join(v.plain() for v in volumes),
    "records": lambda volumes: b"".join(v.packed() for v in volumes),
    "newest first": lambda volumes: b"".join(v.packed() for v in volumes[::-1]),
    "both forms": lambda v: v[0].plain() + v[1].packed() + v[2].plain(),
    "gzip of all": lambda volumes: gzip.compress(b"".join(v.plain() for v in volumes), 1),
    "gzip of each": lambda volumes: b"".join(gzip.compress(v.plain(), 1) for v in volumes),
    "bzip2 of each": lambda volumes: b"".join(bz2.compress(v.plain(), 1) for v in volumes),
    "one header": lambda v: v[0].plain() + b"".join(v[1].radials + v[2].radials),
    "no opening chunks": lambda volumes: b"".join(c for v in volumes for c in v.chunks()[1:]),
    "chunks in any order": lambda volumes: b"".join(
        shuffled([chunk for v in volumes for chunk in v.chunks()])
    ),
    "one twice": lambda volumes: b"".join(v.packed() for v in [*volumes, volumes[1]]),
}


@pytest.mark.parametrize("join", JOINS)
def test_joined_volumes_are_what_they_are_apart(scan, write, tmp_path, join):
    volumes = [scan(delay) for delay in (0, 186, 372)]
    apart = [write(v.packed(), f"apart/{i}") for i, v in enumerate(volumes)]
    joined = write(JOINS[join](volumes), "KTLX20240506_220000_V06")
    assert info(joined) == info(*apart)
    squall("build", joined, "-o", tmp_path / "a.squall")
    assert len(steps_of(tmp_path / "a.squall")) == 3


def test_joined_volumes_of_two_radars(scan, write):
    volumes = [scan(0, f"--site {site} --format legacy") for site in ("KTLX", "KINX")]
    joined = write(b"".join(volume.plain() for volume in volumes))
    assert [volume["site"] for volume in info(joined)] == ["KINX", "KTLX"]


@pytest.mark.parametrize("form", ["plain", "packed"])
def test_a_volume_that_is_cut_short_does_not_spoil_the_next(scan, write, form):
    first, second = (getattr(scan(delay), form)() for delay in (0, 186))
    cut = first[: len(first) * 2 // 3 + 7]
    assert described(write(cut + second)) == described(write(cut, "a"), write(second, "b"))


def test_repeated_chunks_count_once(scan, write):
    chunks = scan(0).chunks()
    expected = info(write(b"".join(chunks)))
    for again in (chunks[:1] + chunks, chunks[:3] + chunks, chunks[:9] + chunks[8:]):
        assert info(write(b"".join(again))) == expected


@pytest.mark.parametrize("form", ["plain", "packed"])
def test_a_file_that_was_split_is_one_volume(scan, write, form):
    volume = scan(0)
    units = volume.chunks() if form == "packed" else [volume.header, *volume.radials]
    third = len(units) // 3
    parts = [units[:third], units[third : 2 * third], units[2 * third :]]
    paths = [
        write(b"".join(part), f"split/{name}") for name, part in zip("cab", parts, strict=True)
    ]
    assert info(paths[0].parent) == info(write(volume.packed()))


@pytest.mark.parametrize("joined", [False, True])
@pytest.mark.parametrize(("end", "start"), [(9, 9), (6, 6), (3, 20), (14, 15), (1, 29)])
def test_the_head_of_one_volume_and_the_tail_of_the_next(scan, write, joined, end, start):
    chunks = scan(0).chunks()[: end + 1] + scan(186).chunks()[start + 1 :]
    files = [b"".join(chunks)] if joined else chunks
    folder = [write(content, f"set/{i}") for i, content in enumerate(files)][0].parent
    assert [count for _, count in outline(folder)] == [120 * end, 120 * (30 - start)]


def test_chunks_that_are_missing_do_not_split_a_volume(scan, write):
    chunks = scan(0).chunks()
    paths = [write(chunks[i], f"set/{i}") for i in (0, 1, 6, 19, 20, 30)]
    assert outline(*paths) == [("00:00", 600)]


def shift(radials, milliseconds=0, days=0):
    for radial in radials:
        at = 4 if radial[15] == 31 else 0
        radial.put("IH", at, radial.get("I", at) + milliseconds, radial.get("H", at + 4) + days)


MISDATINGS = {
    "the first by years": lambda v: shift(v.radials[:1], days=-18000),
    "the first by minutes": lambda v: shift(v.radials[:1], milliseconds=-400000),
    "the first few ahead": lambda v: shift(v.radials[:25], milliseconds=3600000),
    "the first cut by a day": lambda v: shift(v.cut(1), days=-1),
    "the first of a cut": lambda v: shift(v.cut(3)[:1], days=400),
    "a cut by an hour": lambda v: shift(v.cut(3), milliseconds=3600000),
    "the last": lambda v: shift(v.radials[-1:], days=3),
}


@pytest.mark.parametrize("form", ["plain", "packed", "legacy"])
@pytest.mark.parametrize("fault", MISDATINGS)
def test_misdated_radials_move_nothing(scan, write, fault, form):
    volume = scan(0, f"--format {'legacy' if form == 'legacy' else 'plain'}")
    expected = info(write(volume.plain()))
    MISDATINGS[fault](volume)
    found = info(write(volume.packed() if form == "packed" else volume.plain()), warning="misdated")
    for ours, theirs in zip(
        [found, *found["sweeps"]], [expected, *expected["sweeps"]], strict=True
    ):
        seconds = [60 * int(x["time"][14:16]) + float(x["time"][17:23]) for x in (ours, theirs)]
        assert ours["time"][:11] == theirs["time"][:11]
        assert abs((seconds[0] - seconds[1] + 1800) % 3600 - 1800) < 0.1
        ours["time"] = theirs["time"]
    assert found == expected


def test_one_odd_radial_decides_neither_pattern_nor_site(scan, write):
    volume = scan(0)
    expected = info(write(volume.plain()))
    volume.radials[0].edit("RVOL", "H", 40, 35)
    volume.radials[0].edit("RVOL", "ff", 8, 41, -88)
    volume.radials[0].put("4s", 0, b"KLOT")
    volume.radials[900].put("H", 10, 30000)
    assert info(write(volume.packed())) == expected


@pytest.mark.parametrize("where", [0, 500, 720, 3600])
def test_a_stray_radial_makes_no_sweep(scan, write, where):
    volume = scan(0)
    expected, stray = info(write(volume.plain())), Radial(volume.radials[min(where, 3599)])
    stray[BODY + 22] = 0 if where == 0 else 17
    stray.put("H", 10, 333)
    volume.radials.insert(where, stray)
    assert info(write(volume.plain()), warning="1 radial fits no sweep") == expected


def test_among_many_files_a_well_named_one_is_trusted_but_never_misread(scan, write):
    for minute in range(40):
        write(record(b"not radar"), f"day/{minute}")
    path = write(scan(0).plain() + scan(186).plain(), "day/KTLX20240506_220000_V06")
    found = info(path.parent, warning="also holds radials of 1 more volume")
    assert found == info(write(scan(0).packed()))
    assert len(described(path.rename(path.with_name("joined")).parent)) == 2


def test_the_real_volume_with_a_false_radial_in_its_metadata(real):
    import pyart

    path = real / "moving/KHTX20080411_182639.gz"
    found, radar = info(path), pyart.io.read_nexrad_archive(str(path), delay_field_loading=True)
    assert (found["vcp"], len(found["sweeps"])) == (211, radar.nsweeps)
    assert sum(sweep["radials"] for sweep in found["sweeps"]) == radar.nrays == 5760
    assert found["time"][:19] == radar.time["units"].split()[-1][:19] == "2008-04-11T18:26:38"


def test_a_volume_header_is_found_only_between_messages(scan, write):
    volume = scan(0)
    volume.radials[50].set_gates("DREF", [*volume.header, *struct.pack(">6I", *range(6))])
    assert outline(write(volume.plain())) == [("00:00", 3600)]
