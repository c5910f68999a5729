"""NRRD volumes and hybrids, through build, info and render."""

import gzip
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from command import info, place, refusal, sample, squall
from PIL import Image

Z, Y, X = np.indices((40, 36, 50))
BALL = (1000 * (np.hypot(np.hypot(X - 25, Y - 18), Z - 20) < 12) + 3 * X).astype("<i2")


def nrrd(samples=BALL, body=None, **fields):
    header = {
        "type": {"i": "short", "f": "float"}[samples.dtype.kind],
        "dimension": samples.ndim,
        "sizes": " ".join(map(str, samples.shape[::-1])),
        "endian": "little",
        "encoding": "raw",
        **fields,
    }
    lines = "".join(f"{key.replace('_', ' ')}: {value}\n" for key, value in header.items())
    return f"NRRD0004\n{lines}\n".encode() + (samples.tobytes() if body is None else body)


def picture(path, *options):
    out = Path(path).with_suffix(".png")
    squall("render", path, "-o", out, "--size", "120x100", "--background", "none", *options)
    return np.asarray(Image.open(out).convert("RGBa")).astype(int)  # premultiplied


def test_every_form_of_a_file_gives_the_same_picture(write):
    write(b"line\n12345" + BALL.tobytes(), "apart.raw")
    forms = [
        nrrd(BALL.astype(">i2"), endian="big"),
        nrrd(body=gzip.compress(BALL.tobytes()), encoding="gzip"),
        nrrd(body=b"", data_file="apart.raw", line_skip=1, byte_skip=5),
        nrrd(body=b"").replace(b"\n", b"\r\n") + BALL.tobytes(),
    ]
    plain = picture(write(nrrd(), "plain.nrrd"))
    assert plain[50, 60, 3] > 240
    for form in forms:
        assert np.array_equal(picture(write(form, "form.nrrd")), plain)


def test_build_writes_either_form_and_tells_the_figures(write, tmp_path):
    path, full, small = write(nrrd(), "ball.nrrd"), tmp_path / "a.squall", tmp_path / "b.squall"
    squall("build", path, "-o", full)
    told = squall("build", path, "-o", small, "--hybrid-error", 20).out
    points, error = map(float, re.search(r"MB, (\d+) points, largest error (\S+)", told).groups())
    assert 0 < points < BALL.size / 5 and error <= 20
    assert [info(store)["format_version"] for store in (full, small)] == [1, 2]
    assert info(small)["volumes"][0]["size"] == [50, 36, 40]
    assert np.array_equal(picture(full), picture(path))
    assert np.abs(picture(small, "--mode", "hybrid") - picture(full)).mean() < 0.5
    assert (
        "the small volume alone"
        in squall("build", path, "-o", small, "--hybrid-size", 0.001, status=2).err
    )
    squall("build", path, "-o", small, "--hybrid-error", 1, "--hybrid-points", 5, status=2)


def test_a_size_goal_does_not_count_the_tree_that_it_replaces(write, tmp_path):
    path = write(nrrd(np.random.default_rng(1).integers(0, 999, (60, 60, 60)).astype("<i2")))
    goal = "--hybrid-size", 0.1
    squall("build", path, "-o", tmp_path / "used.squall")
    for name in ("new.squall", "used.squall"):
        squall("build", path, "-o", tmp_path / name, *goal)
    new, used = (info(tmp_path / name)["volumes"] for name in ("new.squall", "used.squall"))
    assert used == new and new[0]["bytes"] < 1e5


def test_a_goal_of_size_raises_the_version_and_nothing_lowers_it(write, tmp_path):
    path, store = write(nrrd(), "ball.nrrd"), tmp_path / "a.squall"
    squall("build", path, "-o", store, "--hybrid-size", 0.05)
    assert info(store)["format_version"] == 3
    assert np.abs(picture(store, "--mode", "hybrid") - picture(path)).mean() < 0.5
    squall("build", path, "-o", store, "--hybrid")
    assert info(store)["format_version"] == 3
    squall("info", "--verify", store)


def test_a_fourth_axis_and_more_files_are_time_steps(write, tmp_path):
    paths = write(nrrd(np.stack([BALL, 2 * BALL])), "a.nrrd"), write(nrrd(3 * BALL), "b.nrrd")
    squall("build", *paths, "-o", tmp_path / "series.squall")
    tops = [volume["max"] for volume in info(tmp_path / "series.squall")["volumes"]]
    assert tops == pytest.approx([n * BALL.max() for n in (1, 2, 3)], abs=0.1)


@pytest.mark.parametrize(
    ("samples", "shows"),
    [
        (np.full((9, 9, 9), 7, "<i2"), True),
        (BALL[20], True),
        (np.full((9, 9, 9), np.nan, "<f4"), False),
        (np.where(X > 30, np.nan, BALL).astype("<f4"), True),
    ],
)
def test_constants_slices_and_nans(write, samples, shows):
    path = write(nrrd(samples), "odd.nrrd")
    full, hybrid = picture(path), picture(path, "--mode", "hybrid", "--hybrid-error", 0)
    assert (full[..., 3].max() > 30) == shows and np.abs(full - hybrid).max() <= 5


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (nrrd()[:-9], "make 144000 bytes, but the file has 143991"),
        (nrrd(sizes="50 36 20"), "make 72000 bytes, but the file has 144000"),
        (nrrd(sizes="50 36"), '"sizes" must be'),
        (nrrd(sizes="1000000 1000000 1000000"), "10^12 samples at most"),
        (nrrd(type="block"), '"type" must be'),
        (nrrd(spacings="1 0 1"), "finite, and not 0"),
        (nrrd(encoding="gzip"), "not in gzip"),
        (nrrd(body=gzip.compress(BALL.tobytes())[:-99], encoding="gzip"), "cut short"),
        (nrrd(body=b"", data_file="nowhere.raw"), "nowhere.raw: No such file"),
    ],
    ids=range(9),
)
def test_a_bad_file_is_named_and_nothing_is_written(write, tmp_path, content, cause):
    path = write(content, "bad.nrrd")
    message = refusal("build", path, "-o", tmp_path / "no.squall", "--hybrid")
    assert str(path) in message and cause in message
    assert list(tmp_path.iterdir()) == [path]


def test_a_hybrid_of_radar_keeps_its_bound_and_its_own_store(simulate, write, tmp_path):
    scan, store = simulate("--vcp 21 --cuts 6 --range 45 --cell 12,20"), tmp_path / "radar.squall"
    squall("build", scan, "-o", store, "--hybrid-error", 1)
    points = [place(12 + k / 3, 20, 800) for k in range(-12, 13)]
    assert sample(points, store) == pytest.approx(sample(points, scan), abs=1.01)
    assert "cannot share a store" in refusal("build", write(nrrd(), "ball.nrrd"), "-o", store)


@pytest.mark.parametrize("version", [2, 3])
def test_a_store_with_a_hybrid_opens_whole(tmp_path, version):
    """Never remake them. The scene of version 1, with --hybrid-error 1 and --hybrid-size 0.07."""
    path = shutil.copy(
        Path(__file__).parent / "released" / f"simulated_v{version}.squall", tmp_path
    )
    assert info(path)["format_version"] == version
    assert sample([place(6, 8, 600), place(-6, -8, 600)], path) == [
        pytest.approx(55, abs=2),
        "clear",
    ]
    assert picture(path, "--mode", "hybrid", "--quality", 8)[..., 3].max() > 100
