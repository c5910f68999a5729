"""Advection: storms that move are where they should be, whole and upright."""

import math
import shutil

import numpy as np
import pytest
from command import gate, is_echo, place, sample, squall
from level2 import Volume, dbz
from stores import bricks

NOTE = "a step has no motion"
CELLS = [(55, 50, 35, 0), (110, 35, -21, 28)]
PAIR = "--site KTLX --site KINX --volumes 3 --vcp 212 --range 150"
PAIR += "".join(" --cell {},{},{},{}".format(*cell) for cell in CELLS)
LONE = "--vcp 21 --range 90 --cell 40,25 --motion 25,0"


def at(seconds):
    return "--time", f"2024-05-06T22:{seconds // 60:02}:{seconds % 60:02}Z"


def on_map(east_km, north_km, height_m):
    """The simulator's kilometres are those of Web Mercator, true to scale at KTLX on WGS 84."""
    latitude = math.radians(35.333361)
    flat = 1 - 0.00669438 * math.sin(latitude) ** 2
    across, along = 6378.137 / flat**0.5, 6378.137 * (1 - 0.00669438) / flat**1.5
    y = math.asinh(math.tan(latitude)) + north_km / (along * math.cos(latitude))
    east = math.degrees(east_km / (across * math.cos(latitude)))
    return math.degrees(math.atan(math.sinh(y))), -97.277761 + east, height_m


def measure(centres, heights, *arguments):
    """For each centre and height: the peak, and the cell's offset east and north of the centre."""
    x, y = (a.ravel() for a in np.meshgrid(*2 * [np.arange(-14, 14.1, 0.5)]))
    points = [
        on_map(east + a, north + b, height)
        for east, north in centres
        for height in heights
        for a, b in zip(x, y, strict=True)
    ]
    values = [v if is_echo(v) else 0 for v in sample(points, *arguments)]
    values = np.reshape(values, (len(centres), len(heights), -1))
    weights = np.maximum(values - 20, 0)
    middles = np.stack([(weights * a).sum(-1) / weights.sum(-1) for a in (x, y)], -1)
    return values.max(-1), middles


@pytest.mark.parametrize("seconds", [130, 430, 555])
def test_two_cells_that_go_two_ways_from_radars_out_of_step(simulate, seconds):
    centres = [(x + u * seconds / 1e3, y + v * seconds / 1e3) for x, y, u, v in CELLS]
    peaks, middles = measure(centres, (3000, 7000), simulate(PAIR), *at(seconds))
    assert np.abs(peaks[:, 0] - 55).max() < 1.5
    assert np.linalg.norm(middles, axis=-1).max() < 0.7
    assert np.linalg.norm(middles[:, 1] - middles[:, 0], axis=-1).max() < 0.7


def test_without_advection_the_same_cells_are_smeared(simulate):
    centres = [(x + u * 0.43, y + v * 0.43) for x, y, u, v in CELLS]
    assert measure(centres, (3000,), simulate(PAIR), *at(430), "--advect", "none")[0].max() < 50


def test_a_vector_straightens_a_lone_scan_which_otherwise_stays_as_measured(simulate):
    def lean(*options):
        peaks, middles = measure([(40, 25)], (1200, 8000), simulate(LONE), *options)
        assert peaks[0, 0] == pytest.approx(55, abs=1.5)
        return middles[0, :, 0]

    assert np.diff(lean()) > 4
    assert np.abs(lean("--advect", "25,0")).max() < 0.4


def test_scans_at_their_own_times_are_untouched(simulate, tmp_path):
    scans = simulate(f"{LONE} --volumes 3")
    for way in ("auto", "none"):
        assert squall("build", scans, "-o", tmp_path / way, "--advect", way).err == ""
    assert bricks(tmp_path / "auto") == bricks(tmp_path / "none")


def change(points, *arguments):
    """The RMS of what advection changes, where there is echo."""
    both = [sample(points, *arguments, "--advect", way) for way in ("auto", "none")]
    values = np.array([[max(v, 0) if is_echo(v) else 0 for v in side] for side in both])
    echo = values.max(0) > 0
    assert echo.sum() > 500
    return math.sqrt(np.mean(np.diff(values, axis=0)[0, echo] ** 2))


def scattered(reach_km, top_m):
    chance = np.random.default_rng(19)
    return [
        place(*p)
        for p in chance.uniform(
            (-reach_km, -reach_km, 500), (reach_km, reach_km, top_m), (20000, 3)
        )
    ]


def test_a_still_scene_stays_as_it_is(simulate):
    scans = simulate("--site KTLX --site KVNX --volumes 2 --vcp 21 --cuts 8 --range 110")
    assert change(scattered(100, 8000), scans, *at(260)) < 0.3


def test_a_bright_band_keeps_its_height_as_its_rain_moves(simulate):
    """The beams slope, so a gate that was only moved along its tilt would be a kilometre off."""
    heights = np.arange(1500, 6001, 250)
    points = [place(x, 0, z) for x in (-40, -25, 25, 40) for z in heights]
    scan = simulate("--vcp 212 --range 70 --layer")
    still, moved = (np.array(sample(points, scan, "--advect", way)) for way in ("none", "30,0"))
    assert math.sqrt(np.mean((moved - still) ** 2)) < 1
    peaks = heights[moved.reshape(4, -1).argmax(1)]
    assert (
        np.abs(peaks - 3300).max() <= 250 and moved.reshape(4, -1).max(1).min() > still.max() - 1.5
    )


def test_radial_velocity_stays_relative_to_its_radar(simulate):
    """The cell passes 20 km from the radar, which turns the beam by 20 degrees before its top is
    scanned."""
    scan = simulate("--vcp 21 --range 50 --cell 0,20 --motion 25,0")
    east_km = np.array([-3, 0, 3])
    points = [place(x, 20, 5000) for x in east_km]
    truth = 25 * east_km / np.hypot(east_km, 20) * math.cos(math.atan(4.6 / 20))
    for field, expected in (("VEL", truth), ("DVEL", truth), ("SRV", 0 * truth)):
        options = "--field", field, "--advect", "25,0", "--storm-motion", "25,0"
        assert sample(points, scan, *options) == pytest.approx(expected, abs=0.8)


def edited(scans, write, edit):
    """Copies of plain scans, with the radials for which `edit(index, radial)` is true."""
    paths = []
    for index, scan in enumerate(sorted(scans.iterdir())):
        volume = Volume(scan.read_bytes())
        volume.radials = [r for r in volume.radials if edit(index, r)]
        paths.append(write(volume.plain(), scan.name))
    return paths


def repaint(radial, paint):
    block = radial.blocks().get("DREF")
    if block:
        count = int.from_bytes(block[8:10], "big")
        radial.set_gates("DREF", paint(np.array(block[28 : 28 + count], int)).tolist())
    return True


LOW = "--vcp 21 --cuts 6 --range 70 --volumes 2 --format plain"  # A scan takes 186 s.


def test_nothing_is_moved_into_air_that_no_beam_saw(simulate, write):
    scans = simulate(f"{LOW} --cell -6,50 --motion 30,0")
    paths = edited(scans, write, lambda _, radial: not 2 < radial.azimuth < 20)
    points = [place(x, y, 1500) for x in np.arange(-15, 25, 0.5) for y in (44, 50, 56, 68, 75)]
    moved, faded = (sample(points, *paths, *at(140), "--advect", way) for way in ("auto", "none"))
    assert faded.count("unknown") > 100
    assert all(a == "unknown" for a, b in zip(moved, faded, strict=True) if b == "unknown")
    assert max(v for v in moved if is_echo(v)) > 53.5


def assert_follows(paths, east_km, north_km, peak=55):
    """The cell goes east at 30 m/s, and is looked for after 120 s."""
    peaks, middles = measure([(east_km + 3.6, north_km)], (2200,), *paths, *at(120))
    assert peaks[0, 0] == pytest.approx(peak, abs=1.5)
    assert np.linalg.norm(middles) < 0.7


def test_clutter_does_not_hold_a_storm_back(simulate, write):
    def add_clutter(_, radial):
        def paint(codes):
            chance = np.random.default_rng(int(2 * radial.azimuth))
            codes[120:215] = np.maximum(codes[120:215], chance.integers(dbz(35), dbz(65)))
            return codes

        return radial.cut > 2 or 20 < radial.azimuth < 350 or repaint(radial, paint)

    scans = simulate(f"{LOW} --cell -6,50 --motion 30,0")
    assert_follows(edited(scans, write, add_clutter), -6, 50)


def test_a_storm_that_grows_is_followed(simulate, write):
    def weaken(index, radial):
        return index > 0 or repaint(radial, lambda codes: np.where(codes > 90, codes - 30, 0))

    # The first scan is 15 dB weaker, and passes the cell's middle after about 130 s.
    scans = simulate(f"{LOW} --cell -6,50 --motion 30,0")
    peaks, middles = measure([(0, 50)], (2200,), *edited(scans, write, weaken), *at(200))
    assert 42 < peaks[0, 0] < 52 and np.linalg.norm(middles) < 0.7


def test_a_storm_that_comes_in_over_the_edge_keeps_its_speed(simulate):
    scans = simulate(f"{LOW} --cell -68,0 --motion 30,0")
    points = [place(x, 0, 2000) for x in np.arange(-66, -57, 0.5)]
    truth = 55 - 30 * ((np.arange(-66, -57, 0.5) + 68 - 4.5) / 6) ** 2
    assert sample(points, scans, *at(150)) == pytest.approx(truth, abs=2.5)


def test_one_scan_a_long_gap_or_no_echo_gives_one_note(simulate, tmp_path):
    small = "--vcp 21 --cuts 4 --range 60"
    early, late = (simulate(f"{small} --cell 30,0 --motion 10,0 --delay {s}") for s in (0, 1200))
    for number, inputs in enumerate(
        [[early], [early, late], [simulate(f"{small} --cell 900,0 --volumes 2")]]
    ):
        stores = [tmp_path / f"{number}{way}" for way in ("auto", "none")]
        assert squall("build", *inputs, "-o", stores[0], "--interval", 4).err.count(NOTE) == 1
        assert (
            NOTE
            not in squall(
                "build", *inputs, "-o", stores[1], "--interval", 4, "--advect", "none"
            ).err
        )
        assert bricks(stores[0]) == bricks(stores[1])


def test_a_radar_with_one_scan_takes_its_neighbours_motion(simulate):
    files = sorted(simulate(PAIR).iterdir())
    centre = [(CELLS[0][0] + 35 * 0.43, CELLS[0][1])]
    # With the nearest merge, the cell is all KTLX's, whose only scan began 158 s before.
    peaks, middles = measure(centre, (3000,), *files[:3], files[4], *at(430), "--merge", "nearest")
    assert peaks[0, 0] > 53.5 and np.linalg.norm(middles) < 0.7


def test_order_threads_and_other_fields_change_nothing(simulate, tmp_path):
    files = sorted(simulate(PAIR).iterdir())
    squall("build", *files, "-o", tmp_path / "a", *at(430), "--field", "VEL", "--threads", 1)
    squall("build", *files[::-1], "-o", tmp_path / "b", *at(430), "--field", "VEL", "--threads", 5)
    assert bricks(tmp_path / "a") == bricks(tmp_path / "b")
    points = [gate(54, km, 2.4) for km in range(80, 95)]
    squall("build", *files, "-o", tmp_path / "c", *at(430), "--field", "VEL", "--field", "REF")
    alone = sample(points, tmp_path / "a", "--field", "VEL")
    assert sum(map(is_echo, alone)) > 8 and alone == sample(
        points, tmp_path / "c", "--field", "VEL"
    )


def test_a_change_of_advection_makes_a_store_anew(simulate, tmp_path):
    arguments = "build", simulate(f"{LONE} --volumes 3"), "-o", tmp_path / "a", *at(200)
    said = [
        squall(*arguments, "--advect", way).out for way in ("none", "auto", "auto", "9,9", "9,8")
    ]
    assert ["1 replaced" in text for text in said] == [False, True, False, True, True]
    assert (
        "advected as a store is built"
        in squall("export", tmp_path / "a", "--advect", "none", "-o", tmp_path / "a.tif").err
    )


def test_a_real_scan_that_was_left_out(real):
    table = np.loadtxt(real / "KHTX20080411_181643_gates.csv", delimiter=",", skiprows=1)
    scans = sorted((real / "moving").iterdir())
    values = sample(table[:, :3], scans[0], scans[2], "--time", "2008-04-11T18:16:52Z")
    miss = table[:, 3] - [max(v, 0) if is_echo(v) else 0 for v in values]
    assert math.sqrt(np.mean(miss**2)) < 5.0
    assert miss[table[:, 3] >= 40].mean() < 3.5


def test_unrelated_scans_are_hardly_worse_than_a_cross_fade(simulate, tmp_path):
    """The second scan is of other weather, so whatever motion is found is false."""
    small = "--vcp 21 --cuts 6 --range 110"
    for name, plan in (("a", small), ("b", f"{small} --natural --centre KVNX --delay 300")):
        shutil.copy(simulate(plan), tmp_path / name)
    points = scattered(100, 3000)
    truth = np.array([max(v, 0) if is_echo(v) else 0 for v in sample(points, tmp_path / "a")])

    def error(way):
        values = sample(points, tmp_path / "a", tmp_path / "b", *at(150), "--advect", way)
        return math.sqrt(np.mean((truth - [max(v, 0) if is_echo(v) else 0 for v in values]) ** 2))

    assert error("auto") < 1.3 * error("none")
