"""squall plot, and the Lit look of squall render."""

import shutil
import sqlite3
import struct

import numpy as np
import pytest
from command import KTLX, place, refusal, squall
from level2 import Volume, dbz
from PIL import Image

CELL = "--vcp 21 --range 80 --cell 40,25"
LAND, WATER = (0x3D, 0x43, 0x4B), (0x1F, 0x2C, 0x3B)
# This looks straight down on the radar, with 320 km from the bottom of the picture to its top.
ABOVE = ["--camera", "0,0,597.13", "--look-at", "0,0,0", "--parallel"]


def is_red(picture):
    return (picture[..., 0] > 170) & (picture[..., 1] < 110) & (picture[..., 2] < 70)


def write_shapefile(path, points):
    """One line, after ESRI's technical description."""
    xs, ys = zip(*points, strict=True)
    box = struct.pack("<4d", min(xs), min(ys), max(xs), max(ys))
    line = struct.pack("<i", 3) + box + struct.pack("<3i", 1, len(points), 0)
    line += b"".join(struct.pack("<2d", *point) for point in points)
    for suffix, body in (
        (".shp", struct.pack(">2i", 1, len(line) // 2) + line),
        (".shx", struct.pack(">2i", 50, len(line) // 2)),
    ):
        head = struct.pack(">7i", 9994, 0, 0, 0, 0, 0, 50 + len(body) // 2)
        path.with_suffix(suffix).write_bytes(
            head + struct.pack("<2i", 1000, 3) + box + bytes(32) + body
        )
    return path


def test_the_default_figure_frames_the_storm_on_land(simulate, draw):
    picture, said = draw("plot", simulate(CELL))
    assert "Simulated KTLX reflectivity, 6 May 2024, 22:00:00 UTC" in said
    assert picture.shape == (720, 1280, 3)
    rows, columns = np.nonzero(is_red(picture[:, :1180]))
    assert len(rows) > 500 and abs(columns.mean() - 640) < 60 and 250 < rows.mean() < 600
    assert (picture == LAND).all(axis=2).mean() > 0.5
    assert is_red(picture[:, 1180:]).sum() > 300  # the legend
    assert (picture[20:70, 20:400] > 220).all(axis=2).sum() > 1000  # the caption


def radial_steps(alpha, km_per_pixel, first_km, last_km):
    """The change of the mean opacity over each 2 km of range, as a fraction of the largest."""
    rows, columns = np.indices(alpha.shape) + 0.5
    ranges = np.hypot(rows - alpha.shape[0] / 2, columns - alpha.shape[1] / 2) * km_per_pixel
    means = [alpha[np.abs(ranges - km) < 0.5].mean() for km in range(first_km, last_km, 2)]
    return np.abs(np.diff(means)) / max(means)


@pytest.mark.parametrize("stored", [False, True])
def test_a_shallow_layer_shows_no_rings_from_above(simulate, draw, write, tmp_path, stored):
    """All gates have 30 dBZ, and a box ends the layer at 3 km. The lowest beam rises out of it."""
    volume = Volume(simulate("--vcp 21 --layer --range 160 --format plain").read_bytes())
    for radial in volume.radials:
        radial.set_gates("DREF", dbz(30))
    source = write(volume.plain())
    if stored:
        squall("build", source, "-o", source := tmp_path / "a.squall")
    view = [*ABOVE, "--size", "900x900", "--background", "none", "--ground-shadows", 0]
    view += ["--clip-box", "-999,999,-999,999,0,12"]
    classic, lit = (
        draw("render", source, *view, "--look", look)[0][..., 3] for look in ("classic", "lit")
    )
    assert radial_steps(classic, 320 / 900, 12, 150).max() > 0.06
    assert radial_steps(lit, 320 / 900, 12, 150).max() < 0.02
    # No edge of a tile shows either, between neighbouring pixels from 15 to 150 km.
    rows, columns = np.indices(lit.shape) - 449.5
    inside = np.abs(np.hypot(rows, columns) - 232) < 190
    for axis in (0, 1):
        assert np.abs(lit - np.roll(lit, 1, axis))[inside].max() <= 0.02 * lit.max() + 1


def test_a_store_whose_beam_spans_are_damaged_is_refused(simulate, tmp_path):
    squall("build", simulate(CELL), "-o", store := tmp_path / "a.squall")
    with sqlite3.connect(store) as database:
        row = bytearray(database.execute("SELECT data FROM nodes").fetchone()[0])
        assert struct.unpack("<2f", row[-16:-8]) == pytest.approx((0.025, 19.975), abs=0.03)
        row[-12] ^= 1
        database.execute("UPDATE nodes SET data = ?", (row,))
    database.close()
    assert "damaged" in refusal("plot", store, "-o", tmp_path / "a.png")


def test_echo_that_reaches_the_cone_of_silence_has_a_grey_top(simulate, draw):
    def greyness(cell):
        view = ["--camera", f"{cell + 25},-5,60", "--look-at", f"{cell},0,12", "--size", "200x200"]
        source = simulate(f"--vcp 21 --range 80 --cell {cell},0")
        picture = draw("render", source, *view, "--look", "lit", "--background", "black")[0]
        return picture[80:120, 80:120, 2].mean()

    assert greyness(-12) > 80 and greyness(-60) < 40


def test_the_composite_is_opaque_and_keeps_its_peak_from_afar(simulate, draw):
    """The cell's peak is 55 dBZ, and the scale is pure red from 50."""
    for height in (600, 6000, 40000):
        view = ["--camera", f"0,0,{height}", "--look-at", "0,0,0", "--size", "400x400"]
        options = ["--mode", "mip", "--look", "lit", "--background", "none"]
        picture = draw("render", simulate(CELL), *view, *options)[0]
        assert ((picture[..., 0] > 200) & (picture[..., 1] < 5) & (picture[..., 3] == 255)).any()


def test_velocity_is_painted_on_the_rain(simulate, draw):
    source, view = (
        simulate(CELL),
        ["--background", "none", "--without", "land", "--size", "640x360"],
    )
    rain, wind = (
        draw("plot", source, "--field", f, *view)[0][60:330, :560, 3] > 150 for f in ("REF", "VEL")
    )
    assert rain.sum() > 3000 and (rain ^ wind).sum() < 0.25 * rain.sum()


@pytest.mark.parametrize(
    ("scene", "field", "words"),
    [
        ("--vcp 21 --range 20 --cell 400,400", "REF", "No echo"),
        (f"{CELL} --cuts 1", "REF", "One tilt only, at 0.5°"),
        (f"{CELL} --cuts 1", "VEL", "No velocity was measured"),
    ],
)
def test_a_figure_says_what_it_lacks(simulate, draw, scene, field, words):
    picture, said = draw("plot", simulate(scene), "--field", field)
    assert words in said
    assert (picture[76:92, 20:300] > 200).all(axis=2).sum() > 200


def test_a_series_gives_numbered_frames_with_one_camera(simulate, tmp_path):
    source = simulate(f"{CELL} --cuts 8 --volumes 3 --motion 40,0")
    squall("plot", source, "-o", tmp_path / "storm.png", "--size", "640x360")
    names = sorted(path.name for path in tmp_path.iterdir())
    assert names == [f"storm_000{n}.png" for n in (1, 2, 3)]
    frames = [np.asarray(Image.open(tmp_path / name)).astype(int) for name in names]
    places = [np.nonzero(is_red(frame[:, :560]))[1].mean() for frame in frames]
    assert np.diff(places).min() > 10
    assert (frames[0][100:, :100] == frames[2][100:, :100]).all()


def test_no_frame_is_written_if_one_would_destroy_a_file(simulate, tmp_path):
    (tmp_path / "storm_0002.png").write_text("notes")
    source = simulate(f"{CELL} --cuts 8 --volumes 3 --motion 40,0")
    assert "storm_0002.png" in refusal("plot", source, "-o", tmp_path / "storm.png")
    assert len(list(tmp_path.iterdir())) == 1


def test_lake_michigan_is_water_in_both_frames(simulate, draw):
    source = simulate("--site KLOT --vcp 21 --cuts 1 --range 10 --cell 400,400")
    for frame in ([], ["--globe"]):
        picture = draw("plot", source, *ABOVE, "--size", "640x640", *frame)[0]
        # The lake is 80 km east and 80 km north of the radar.
        assert tuple(picture[160, 470]) == WATER and tuple(picture[450, 230]) == LAND


def test_a_shapefile_is_drawn_where_it_lies(simulate, draw, tmp_path):
    road = write_shapefile(tmp_path / "a road.shp", [place(x, -60, 0)[1::-1] for x in (-70, 0, 70)])
    view = [simulate(CELL), *ABOVE, "--size", "640x640"]
    change = np.abs(draw("plot", *view, "--shapefile", road)[0] - draw("plot", *view)[0]).max(
        axis=2
    )
    rows, columns = np.nonzero(change > 4)
    assert [rows.mean(), columns.min(), columns.max()] == pytest.approx([440, 180, 460], abs=3)


def test_a_bad_shapefile_is_named_with_its_fault(simulate, tmp_path):
    projected = write_shapefile(tmp_path / "utm.shp", [(5e5, 39e5), (6e5, 40e5)])
    lonely = shutil.copy(write_shapefile(tmp_path / "a.shp", [KTLX[1::-1]] * 2), tmp_path / "b.shp")
    cut = write_shapefile(tmp_path / "cut.shp", [KTLX[1::-1]] * 9)
    cut.write_bytes(cut.read_bytes()[:-40])
    for path, words in (
        (projected, "not longitude and latitude"),
        (lonely, ".shx"),
        (cut, "damaged"),
        (tmp_path / "none.shp", "no such file"),
    ):
        said = refusal("plot", simulate(CELL), "--shapefile", path, "-o", tmp_path / "a.png")
        assert str(path) in said and words in said
    assert not (tmp_path / "a.png").exists()


def test_a_large_figure_is_the_small_one_enlarged(simulate, draw):
    small, large = (
        draw("plot", simulate(CELL), "--size", size)[0] for size in ("1280x720", "3840x2160")
    )
    reduced = large.reshape(90, 24, 160, 24, 3).mean(axis=(1, 3))
    assert np.abs(reduced - small.reshape(90, 8, 160, 8, 3).mean(axis=(1, 3))).mean() < 1


def test_splats_have_no_lit_look(simulate, tmp_path):
    squall(
        "render",
        simulate(CELL),
        "--mode",
        "splats",
        "--look",
        "lit",
        "-o",
        tmp_path / "a.png",
        status=2,
    )
