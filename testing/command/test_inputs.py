"""Wrappers, folders, names, truncation and the limits of size."""

import bz2
import gzip
import io
import json
import os
import random
import resource
import shutil
import struct
import subprocess
import tarfile
import zipfile
import zlib

import pytest
from command import info, place, refusal, sample, squall
from lengths import few_unless_long
from level2 import Radial, record


def lzw(content):
    if not shutil.which("compress"):
        pytest.skip("ncompress is not installed")
    return subprocess.run(
        ["compress", "-cf"], input=content, capture_output=True, check=True
    ).stdout


def gz(content):
    return gzip.compress(content, 1)


def tar(*contents, names=None):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, content in zip(names or map(str, range(999)), contents, strict=False):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return out.getvalue()


def zipped(*contents):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for index, content in enumerate(contents):
            archive.writestr(f"é {index}/scan", content)
    return out.getvalue()


def shuffled(items):
    return random.Random(3).sample(items, len(items))


FORMS = {
    "records": lambda v: v.packed(),
    "gz": lambda v: gz(v.plain()),
    "gz of two members": lambda v: gz(v.plain()[:999999]) + gz(v.plain()[999999:]),
    "gz with padding": lambda v: gz(v.plain()) + bytes(512),
    "gz round records": lambda v: gz(v.packed()),
    "bz2": lambda v: bz2.compress(v.plain()),
    "bz2 of two streams": lambda v: bz2.compress(v.plain()[:99]) + bz2.compress(v.plain()[99:]),
    "Z": lambda v: lzw(v.plain()),
    "tar": lambda v: tar(v.plain()),
    "tar of Z": lambda v: tar(lzw(v.plain())),
    "tar.gz of chunks": lambda v: gz(tar(*shuffled(v.chunks()))),
    "tar.bz2": lambda v: bz2.compress(tar(v.packed())),
    "tar.Z": lambda v: lzw(tar(v.packed())),
    "zip": lambda v: zipped(v.plain()),
    "zip of chunks": lambda v: zipped(*shuffled(v.chunks())),
    "zip.gz": lambda v: gz(zipped(v.packed())),
    "tar in zip in tar": lambda v: tar(zipped(tar(gz(v.plain())))),
    "twice": lambda v: tar(v.plain(), v.packed(), *v.chunks()),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_wrapper_gives_the_same(volume, write, form):
    plain, wrapped = write(volume.plain()), write(FORMS[form](volume), "Ärger 100% 'x'; $y.TXT")
    assert info(wrapped) == info(plain)
    points = [place(12 + i, 20, 600 + 100 * i) for i in range(9)]
    assert sample(points, wrapped) == sample(points, plain)


def test_a_folder_is_grouped_by_what_its_files_contain(simulate, write, tmp_path):
    scans = simulate("--site KTLX --site KINX --volumes 2 --vcp 21 --cuts 2 --range 5")
    for name, path in zip(["z/a b", "Über", "KLOT.gz", "-x"], sorted(scans.iterdir()), strict=True):
        write(path.read_bytes(), f"in/{name}")
    for index, junk in enumerate([b"", b"hello", gz(b"words"), b"\x89PNG" * 99, tar(b"x")]):
        write(junk, f"in/junk{index}")
    (tmp_path / "in/loop").symlink_to(tmp_path / "in")
    done = squall("info", "--json", tmp_path / "in")
    assert [volume["site"] for volume in json.loads(done.out)] == ["KINX", "KINX", "KTLX", "KTLX"]
    assert done.err.count("\n") == 1
    assert "skipped 5 files" in done.err


def test_two_sets_of_chunks_are_two_volumes(volume, write):
    earlier = volume.chunks()
    for radial in volume.radials:
        radial.put("I", 4, radial.get("I", 4) + 200000)
    found = info(write(tar(*shuffled(earlier + volume.chunks()))))
    assert [sum(s["radials"] for s in each["sweeps"]) for each in found] == [3600, 3600]


def test_an_archive_writes_nothing_under_its_names(volume, write, tmp_path):
    path = write(
        tar(volume.packed(), b"x", names=["../out", str(tmp_path / "absolute")]), "in/a.tar"
    )
    squall("info", path, cwd=path.parent, env={"TMPDIR": str(path.parent)})
    assert sorted(p.name for p in tmp_path.rglob("*")) == ["a.tar", "in"]


@pytest.mark.parametrize("command", ["info", "build", "render", "sample"])
def test_bad_input_is_named(write, tmp_path, command):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "bare").mkdir()
    causes = {
        tmp_path / "missing": "No such file",
        tmp_path / "pipe": "not a regular file",
        tmp_path / "bare": "holds no files",
        write(b"", "empty"): "is empty",
        write(b"latitude,longitude\n" * 99, "text"): "not a NEXRAD Level II file",
        write(b"AR2V0006.001" + bytes(12), "header"): "holds no radials",
        write(b"\x1f\x8b\x08" + bytes(range(99)), "broken.gz"): "gzip data is",
    }
    output = ["-o", tmp_path / "out"] if command in ("build", "render") else []
    for path, cause in causes.items():
        message = refusal(command, path, *output, stdin="latitude,longitude,height_m\n")
        assert message.startswith(f"squall: {path}: ") and cause in message
    assert not (tmp_path / "out").exists()


def check_cut(path, content, size, radials_at_least, radials_at_most):
    path.write_bytes(content[:size])
    done = squall("info", "--json", path, status=None)
    assert str(path) in done.err, size
    if done.returncode == 0:
        found = sum(sweep["radials"] for sweep in json.loads(done.out)["sweeps"])
        assert radials_at_least <= found <= radials_at_most, size
    else:
        assert (done.returncode, radials_at_least) == (1, 0), (size, done.err)


def test_a_file_cut_anywhere(volume, tmp_path):
    for radial in volume.radials[:3] + volume.radials[-1:]:
        radial.set_gates("DREF", [90, 91])
        radial.set_blocks({name: radial.blocks()[name] for name in ("RVOL", "DREF")})
    radials = volume.radials[:3] + volume.radials[-1:]
    for parts in (radials, [record(radial) for radial in radials]):
        content = volume.header + b"".join(parts)
        ends = [24 + len(b"".join(parts[: i + 1])) for i in range(4)]
        edges = {end + shift for end in (12, 24, *ends) for shift in range(-12, 13)}
        for size in (n for n in range(len(content)) if n in edges or n % 19 == 0):
            whole = sum(end <= size for end in ends)  # a block is whole 10 bytes before its stream
            check_cut(tmp_path / "cut", content, size, whole, sum(end <= size + 11 for end in ends))


@pytest.mark.parametrize("wrap", [gz, lzw, tar, zipped, lambda content: bz2.compress(content, 1)])
def test_a_wrapper_cut_anywhere(legacy, tmp_path, wrap):
    content = wrap(legacy.plain())
    if wrap is tar:
        content = content[: 512 + len(legacy.plain())]
    for size in [*range(0, 40, 3), *random.Random(1).sample(range(len(content) - 300), 25)]:
        check_cut(tmp_path / "cut", content, size, int(size > 0.6 * len(content)), 2160)


@pytest.mark.parametrize(
    "wrap",
    [gz, zipped, bz2.compress, lambda c: gzip.compress(tar(c), 0), lambda c: bz2.compress(tar(c))],
)
def test_a_damaged_wrapper_is_never_misread(volume, write, wrap):
    expected = info(write(volume.plain()))["sweeps"]
    content = bytearray(wrap(volume.plain()))
    content[len(content) * 3 // 4] ^= 4
    done = squall("info", "--json", write(content), status=None)
    assert "scan" in done.err and ("damaged" in done.err or "unzipped" in done.err)
    if done.returncode != 1:
        whole = json.loads(done.out)["sweeps"][:-1]
        assert whole == expected[: len(whole)]


def endless_gzip(start, mebibytes):
    packer = zlib.compressobj(9, wbits=31)
    head = packer.compress(start) + packer.flush(zlib.Z_FULL_FLUSH)
    return head + (packer.compress(bytes(1 << 20)) + packer.flush(zlib.Z_FULL_FLUSH)) * mebibytes


def nested(content, depth, wrap):
    return nested(wrap(content), depth - 1, wrap) if depth else content


def bare(volume, cut=1):
    radial = Radial(volume.radials[0])
    radial.set_blocks({"RELV": radial.blocks()["RELV"]})
    radial.put("B", 22, cut)
    return bytes(radial)


def long_radial(volume):
    volume.radials[0].set_gates("DREF", [5] * 20000)
    return volume.plain()


def huge_member(volume):
    member = tarfile.TarInfo("scan")
    member.size = 1 << 40
    return endless_gzip(member.tobuf(tarfile.GNU_FORMAT) + volume.header, 100)


BOMBS = {
    "more than 512 MiB": lambda v: endless_gzip(v.plain(), 8000),
    "unpacks to more than 512": lambda v: v.packed() + record(bytes(40 << 20)) * 500,
    "more than 128 MiB": lambda v: v.header + record(bytes(200 << 20)),
    "more than 20000 records": lambda v: v.header + record(b"x") * 30000,
    "more than 32 GiB": huge_member,
    "wrapped more than 6": lambda v: nested(v.packed(), 40, gz),
    "more than 6 deep": lambda v: nested(v.packed(), 12, zipped),
    "more than 200000 radials": lambda v: v.header + record(bare(v) * 9000) * 200,
    "more than 1000 sweeps": lambda v: v.header + (bare(v, 1) + bare(v, 2)) * 600,
    "more than 10000 gates": long_radial,
}


@pytest.mark.parametrize("limit", BOMBS)
def test_a_file_past_a_limit_is_refused_in_little_memory(volume, write, limit):
    path = write(BOMBS[limit](volume))
    caps = {resource.RLIMIT_AS: 1000 << 20, resource.RLIMIT_CPU: 20}
    message = refusal("info", "--threads", 2, path, limits=caps)
    assert str(path) in message and limit in message and "limit" in message


def test_a_huge_file_is_refused_unread(volume, write):
    path = write(volume.plain())
    os.truncate(path, 1 << 36)
    assert "larger than 512 MiB" in refusal("info", path, limits={resource.RLIMIT_AS: 300 << 20})


def test_a_gzip_that_lies_about_its_size(volume, write):
    content = gz(volume.plain())[:-4] + struct.pack("<I", 500 << 20)
    assert "damaged" in refusal("info", write(content), limits={resource.RLIMIT_AS: 300 << 20})


@pytest.mark.parametrize("wrap", [bytes, gz, bz2.compress])
@pytest.mark.parametrize("byte", [3, 126, 150, 258])
@pytest.mark.parametrize("member", [0, 1])
def test_a_damaged_tar_header_costs_only_its_own_file(simulate, write, member, byte, wrap):
    folder = simulate("--vcp 21 --cuts 1 --range 5 --volumes 3 --format plain")
    scans = sorted(folder.iterdir())
    archive = bytearray(tar(*(scan.read_bytes() for scan in scans)))
    with tarfile.open(fileobj=io.BytesIO(archive)) as listing:
        archive[listing.getmembers()[member].offset + byte] ^= 4
    found = info(write(wrap(archive)), warning="damaged at a file's header")
    assert found == info(*scans[:member], *scans[member + 1 :])


def zero_filled_tar(start, wrap):
    member = tarfile.TarInfo("zeros")
    member.size = 448 << 20
    first = wrap(member.tobuf() + start.ljust(16 << 20, b"\0"))
    return (first + wrap(bytes(16 << 20)) * 27) * 90


@pytest.mark.parametrize(
    ("start", "wrap"), few_unless_long(1, [(b"", gz), (b"AR2V0006.", gz), (b"", bz2.compress)])
)
def test_an_archive_of_zeros_is_refused_early(write, start, wrap):
    """It would unpack to 39 GiB. The cap on files is what the limit lets into TMPDIR."""
    path, room = write(zero_filled_tar(start, wrap)), {resource.RLIMIT_FSIZE: 2 << 30}
    assert "more than 100 times its size" in refusal("info", path, limits=room)


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b'<?xml version="1.0"?>\n<Error><Code>NoSuchKey</Code></Error>', "S3 error page"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a", "Git LFS pointer"),
        (b"\n<!doctype HTML><title>Log in</title>", "a web page"),
        (bytes(5000), "starts with zeros"),
        (b"\x89HDF\r\n\x1a\n" + bytes(99), "HDF5"),
        (b"\xfd7zXZ\0" + bytes(99), "xz"),
    ],
)
def test_a_file_that_is_no_radar_is_told_for_what_it_is(volume, write, content, what):
    path = write(content, "day/KTLX20130520_201643_V06")
    assert what in refusal("info", path) and what in refusal("info", write(gz(content), "a.gz"))
    if "S3" in what or "LFS" in what:
        write(volume.packed(), "day/sound")
        assert info(path.parent, warning=what)["site"] == "KTLX"
