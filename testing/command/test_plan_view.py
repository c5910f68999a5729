"""The plan views and the cross-sections of squall plot."""

import math

import numpy as np
import pytest
from command import gate, place, refusal, squall
from level2 import Volume, dbz

CELL = "--vcp 21 --range 80 --cell 40,25"
RED, YELLOW, GREEN, PURPLE = (253, 0, 0), (253, 248, 2), (2, 253, 2), (120, 31, 158)
# This looks straight down on the radar, with 10 pixels to the kilometre and no marks on the map.
ABOVE = ["--size", "1000x1000", "--camera", "0,0,186.603", "--look-at", "0,0,0", "--parallel"]
ABOVE += [word for part in ("towns", "radars", "borders") for word in ("--without", part)]


def is_colour(picture, colour):
    return np.abs(picture - colour).max(axis=-1) <= 4


def pixel(picture, azimuth_deg, ground_km):
    angle = math.radians(azimuth_deg)
    return picture[
        int(500 - 10 * ground_km * math.cos(angle)), int(500 + 10 * ground_km * math.sin(angle))
    ]


def ends(start, end):
    return ["--from", "{},{}".format(*place(*start, 0)), "--to", "{},{}".format(*place(*end, 0))]


def test_gates_are_crisp_and_in_their_places(volume, write, draw):
    """The gates of the highest cut take turns, in blocks of 10 degrees and of 20 gates."""
    radials = volume.cut(6)
    head = radials[0].blocks()["DREF"]
    count, first, spacing = (int.from_bytes(head[i : i + 2]) for i in (8, 10, 12))
    for radial in radials:
        turn = int(radial.azimuth // 10)
        radial.set_gates("DREF", [dbz((50, 35)[(turn + i // 20) % 2]) for i in range(count)])
    elevation = radials[0].get("f", 24)
    picture, said = draw("plot", write(volume.plain()), "--elevation", elevation, *ABOVE)
    assert f"{elevation:.1f}° reflectivity" in said
    middle = picture[300:700, 550:850]
    assert (is_colour(middle, RED) | is_colour(middle, YELLOW)).all()
    edge_km = (first + 19.5 * spacing) / 1e3 * math.cos(math.radians(elevation))
    for turn in range(36):
        for azimuth in (10 * turn + 1, 10 * turn + 9):
            for block, km in ((0, edge_km - 0.15), (1, edge_km + 0.15)):
                assert is_colour(pixel(picture, azimuth, km), (RED, YELLOW)[(turn + block) % 2])


def test_each_field_comes_from_its_half_of_a_split_cut(volume, write, draw):
    for radial in volume.cut(1):
        radial.set_gates("DREF", dbz(50))
    for radial in volume.cut(2):
        radial.set_gates("DREF", dbz(20))
        radial.set_gates("DVEL", 1 if radial.azimuth < 90 else 129 - 44)
    scan = write(volume.plain())
    assert is_colour(pixel(draw("plot", scan, "--view", "plan", *ABOVE)[0], 45, 20), RED)
    for field in ("Velocity", "DealiasedVelocity"):
        picture, _ = draw("plot", scan, "--view", "plan", "--field", field, *ABOVE)
        assert is_colour(pixel(picture, 45, 20), PURPLE)
        assert not is_colour(pixel(picture, 225, 20), PURPLE)


def test_a_sails_repeat_has_its_own_gates_and_time(simulate, write, draw):
    volume = Volume(simulate("--vcp 212 --sails --range 30 --cell 5,5 --format plain").read_bytes())
    lowest = sorted({radial.cut for radial in volume.radials if radial.get("f", 24) < 0.7})
    for radial in volume.cut(*lowest):
        radial.set_gates("DREF", dbz(50 if radial.cut <= 2 else 20))
    scan = write(volume.plain())
    first, repeat = (
        draw("plot", scan, "--view", "plan", *more, *ABOVE) for more in ([], ["--repeat", 1])
    )
    assert is_colour(pixel(first[0], 0, 20), RED) and is_colour(pixel(repeat[0], 0, 20), GREEN)
    assert "22:00:00" in first[1] and "22:00:00" not in repeat[1]


def test_a_store_shows_a_constant_height(simulate, draw, tmp_path):
    squall("build", simulate(CELL), "-o", tmp_path / "a.squall")
    picture, said = draw("plot", tmp_path / "a.squall", "--view", "plan", *ABOVE)
    assert "reflectivity at 3 km" in said
    # The cell has 35 dBZ at 4.9 km from its centre. The radar cannot see 3 km above itself.
    ring = np.argwhere(is_colour(picture[150:350, 800:], YELLOW)) - (100, 100)
    assert np.hypot(*ring.T).mean() == pytest.approx(49, abs=2)
    assert (pixel(picture, 0, 2) > pixel(picture, 0, 30)).all()
    assert "holds no tilts" in refusal(
        "plot", tmp_path / "a.squall", "--elevation", 0.5, "-o", tmp_path / "a.png"
    )


def test_a_section_has_true_axes_and_tells_unknown_from_clear(simulate, draw):
    line = ends((20, 25), (60, 25))
    picture, _ = draw("plot", simulate("--vcp 11 --range 80 --cell 40,25"), *line)
    plot = picture[84:644, 62:1168]  # It has 40 km along and 16 km up.
    rows, columns = np.nonzero(is_colour(plot, YELLOW))
    along, up = columns * 40 / 1106, 16 - rows * 16 / 560
    assert (along.min(), along.max()) == pytest.approx((20 - 4.9, 20 + 4.9), abs=0.3)
    assert up.max() == pytest.approx(4 + 4.9, abs=0.5)
    top_km = gate(0, math.hypot(21, 25) / math.cos(math.radians(20)), 20)[2] / 1e3
    above, under = (plot[int((16 - km) * 35), 15:40] for km in (top_km + 1.1, top_km - 1.4))
    assert len(np.unique(above, axis=0)) == 2 and len(np.unique(under, axis=0)) == 1
    assert above.min() > under.max()
    beams, _ = draw("plot", simulate("--vcp 11 --range 80 --cell 40,25"), *line, "--beams")
    changed = np.abs(beams - picture)[84:644, 62 + 276].max(axis=1) > 40
    ground_km = math.hypot(30, 25)
    for elevation in (0.5, 10, 19.5):
        km = gate(0, ground_km / math.cos(math.radians(elevation)), elevation)[2] / 1e3
        assert changed[round((16 - km) * 35) - 2 :][:4].any()
    assert changed.sum() < 3 * 14


@pytest.mark.parametrize(
    "arguments, status, words",
    [
        ("--from 35,-97 --to 35,-97", 2, "both ends"),
        ("--from 10,10 --to 11,10", 1, "outside the data"),
        ("--from 35,-97 --to -35,90", 2, "longer than"),
        ("--view section --from 35,-97", 2, "needs both"),
        ("--from 35,-97 --to 36,-97 --field ZDR", 1, "no DifferentialReflectivity"),
        ("--view plan --field ZDR", 1, "no DifferentialReflectivity"),
        ("--elevation 45", 1, "no tilt near 45"),
        ("--height 30", 2, "from 0 to 24 km"),
        ("--product MESH", 2, "heights of 0 and -20"),
        ("--product VIL --height 3", 2, "only one of"),
        ("--product VIL --region 10,11,50,51", 1, "outside the data"),
    ],
)
def test_what_cannot_be_is_refused(simulate, tmp_path, arguments, status, words):
    done = squall(
        "plot",
        simulate(f"{CELL} --format legacy"),
        "-o",
        tmp_path / "a.png",
        *arguments.split(),
        status=status,
    )
    assert words in done.err and not list(tmp_path.iterdir())


def test_a_product_keeps_its_peak_from_far_off_and_a_swath_is_one_figure(simulate, draw):
    series = simulate("--vcp 21 --range 60 --cell 0,30 --motion 25,0 --volumes 2")
    far = ["--size", "640x360", "--camera", "0,0,4000", "--look-at", "0,0,0", "--parallel"]
    picture, said = draw(
        "plot",
        series,
        "--product",
        "CompositeReflectivity",
        "--swath",
        *far,
        "--without",
        "radars",
        "--without",
        "towns",
    )
    assert "22:00:00 to 22:0" in said
    # A pixel is 6 km wide, and the core of over 50 dBZ only 5.
    assert ((picture[150:200, 300:350] * (1, -9, -9)).sum(axis=2) > 190).any()
