"""Many radars, in space and in time."""

import gzip
import json
import math

import numpy as np
import pytest
from command import BACKEND, KINX, KTLX, gate, info, is_echo, place, refusal, sample, squall
from lengths import long
from level2 import Volume, dbz
from pyproj import Geod
from stores import bricks, query, steps_of

NOON_MS = 1715032800000  # the simulator's default time
# Without a GPU, a device takes several times as long as the CPU.
long_on_a_device = long if BACKEND != "cpu" else lambda test: test


@pytest.fixture
def uniform(simulate, write):
    """A radar that measures one code everywhere."""

    def make(site, code, range_km=230, name="DREF", delay=0):
        plan = f"--site {site} --vcp 21 --range {range_km} --cell 900,900"
        plan += f" --delay {delay} --format plain"
        volume = Volume(simulate(plan).read_bytes())
        for radial in volume.radials:
            radial.set_gates(name, code)
        return write(volume.plain(), f"{site}-{code}-{delay}")

    return make


def between(share, height_m):
    azimuth, _, distance = Geod(ellps="WGS84").inv(KTLX[1], KTLX[0], KINX[1], KINX[0])
    km, angle = share * distance / 1e3, math.radians(azimuth)
    return place(km * math.sin(angle), km * math.cos(angle), height_m)


def test_mean_maximum_and_nearest(uniform):
    radars = uniform("KTLX", dbz(20)), uniform("KINX", dbz(40))
    points = [between(share, 5000) for share in (0.3, 0.5, 0.7)]
    near, far = (1 / (1 + (share * 181 / 50) ** 2) ** 2 for share in (0.3, 0.7))
    pull = 20 * far / (near + far)
    assert sample(points, *radars) == pytest.approx([20 + pull, 30, 40 - pull], abs=0.4)
    assert sample(points, *radars, "--merge", "maximum") == [40, 40, 40]
    assert sample(points[::2], *radars, "--merge", "nearest") == [20, 40]


@long_on_a_device
def test_velocity_is_never_averaged_across_radars(uniform):
    radars = uniform("KTLX", 129 + 20, name="DVEL"), uniform("KINX", 129 - 20, name="DVEL")
    points = [between(share / 100, 5000) for share in (30, 45, 49, 51, 55, 70)]
    for merge in ("mean", "maximum"):
        assert sample(points, *radars, "--field", "VEL", "--merge", merge) == 3 * [10] + 3 * [-10]


def test_a_neighbour_fills_the_cone_of_silence(uniform):
    radars = uniform("KTLX", dbz(20)), uniform("KINX", dbz(40))
    assert sample([place(1, 0, 6000)], radars[0]) == ["unknown"]
    assert sample([place(1, 0, 6000)], *radars) == [40]


@long_on_a_device
def test_clear_air_pulls_a_weak_mean_down_and_unknown_does_not(uniform):
    echo, points = uniform("KTLX", dbz(15)), [between(share, 5000) for share in (0.2, 0.5, 0.85)]
    halfway = pytest.approx(15 - (15 + 14) / 8, abs=0.5)
    assert sample(points, echo, uniform("KINX", 0)) == [15, halfway, "clear"]
    assert sample(points[2:], echo, uniform("KINX", 0), "--merge", "nearest") == ["clear"]
    assert sample(points, echo, uniform("KINX", 1)) == [15, 15, 15]


@long_on_a_device
def test_no_edge_shows_where_a_radar_stops(uniform):
    radars = uniform("KTLX", dbz(20), range_km=90), uniform("KINX", dbz(40))
    values = sample([between(share / 500, 4000) for share in range(100, 300)], *radars)
    assert values[0] < 22 and values[-1] == 40
    assert np.abs(np.diff(values)).max() <= 1


@long_on_a_device
def test_leaves_follow_the_best_radar(uniform, tmp_path):
    def finest_bricks(*radars):
        store = tmp_path / f"{len(radars)}.squall"
        squall("build", *radars, "-o", store)
        keys = query(store, "SELECT node FROM bricks WHERE node < 1 << 54")
        longitudes = [((key >> 18 & 0x3FFFF) + 0.5) / 4096 * 360 - 180 for (key,) in keys]
        return [(lon - KTLX[1]) * 90.9 for lon in (min(longitudes), max(longitudes))]

    first = uniform("KTLX", dbz(20))
    assert finest_bricks(first) == pytest.approx([-140, 140], abs=30)
    assert finest_bricks(first, uniform("KINX", dbz(20))) == pytest.approx([-140, 295], abs=30)


def test_each_radial_is_interpolated_by_its_own_time(uniform):
    scans = [uniform("KTLX", dbz(10 + 20 * i), range_km=60, delay=400 * i) for i in range(3)]
    # A turn takes 31 s. The lowest starts at north, and the 9.9 degree one 248 s later at 240.
    spots = {gate(90, 50, 0.3): 7.75, gate(270, 50, 0.3): 23.25, gate(60, 40, 9.9): 248 + 15.5}
    values = sample(spots, *scans, "--time", "2024-05-06T22:08:00Z")
    assert values == pytest.approx(
        [10 + 20 * (480 - seen) / 400 for seen in spots.values()], abs=0.4
    )


@long_on_a_device
def test_repeated_low_tilts_are_used(simulate, write):
    volume = Volume(
        simulate("--vcp 21 --sails --range 60 --cell 900,0 --format plain").read_bytes()
    )
    for radial in volume.radials:
        radial.set_gates("DREF", dbz(40 if radial.cut == 9 else 10))
    path, point = write(volume.plain()), [gate(245, 50, 0.3)]  # seen at 21 s and at 248 s
    assert sample(point, path) == [10]
    assert sample(point, path, "--time", "2024-05-06T22:02:14Z") == pytest.approx([25], abs=0.4)


@long_on_a_device
def test_alignment_brings_a_moving_storm_nearer_its_place(simulate):
    plan = "--site KTLX --site KINX --volumes 3 --vcp 21 --range 140 --cell 70,45 --motion 18,0"
    scans = sorted(simulate(plan).iterdir())
    seconds = 600
    offsets = [(x, y) for x in np.arange(-16, 16.1, 0.5) for y in np.arange(-10, 10.1, 1)]
    east = 70 + 18e-3 * seconds

    def miss(*arguments):
        errors = []
        for height in (2000, 5000):
            values = sample([place(east + x, 45 + y, height) for x, y in offsets], *arguments)
            weights = [max(v - 20, 0) if is_echo(v) else 0 for v in values]
            errors.append(abs(np.average([x for x, _ in offsets], weights=weights)))
        return max(errors)

    under_way = [scans[1], scans[4]]  # one of each radar, as they are
    aligned, plain = miss(*scans, "--time", "2024-05-06T22:10Z"), miss(*under_way)
    assert aligned < 1 and aligned < plain / 2


@long_on_a_device
def test_steps_fall_on_the_interval_and_old_data_is_reported(simulate, tmp_path):
    small = "--vcp 21 --range 10 --cell 3,3"
    inputs = (
        simulate(f"--volumes 7 {small} --delay 60"),
        simulate(f"--site KINX {small} --delay 60"),
    )

    def minutes(name, *options):
        done = squall("build", *inputs, "-o", tmp_path / name, *options)
        return [(ms - NOON_MS) / 60000 for ms in steps_of(tmp_path / name)], done.err

    steps, warnings = minutes("default")
    assert steps == [10, 20, 30, 40]
    assert "22:30:00.000Z: left out, with no data within 15 minutes: KINX" in warnings
    assert [s["fields"]["Reflectivity"]["radars"] for s in info(tmp_path / "default")["steps"]] == [
        2,
        2,
        1,
        1,
    ]
    assert minutes("odd", "--interval", 12.5, "--max-age", 60) == ([7.5, 20, 32.5], "")
    assert minutes("one", "--time", "2024-05-06T22:03Z") == ([3], "")
    assert "no scan is within" in refusal(
        "build", *inputs, "-o", tmp_path / "x", "--time", "2020-01-01"
    )


@long_on_a_device
@pytest.mark.parametrize("fault", ["at the start", "far in"])
def test_one_unreadable_file_among_many(uniform, write, tmp_path, fault):
    good = uniform("KTLX", dbz(20), range_km=60)
    bad = bytearray(gzip.compress(uniform("KINX", dbz(40)).read_bytes(), 1))
    bad[20 if fault == "at the start" else -6] ^= 0xFF
    done = squall("build", good, write(bad, "bad.gz"), "-o", tmp_path / "a.squall")
    assert "bad.gz" in done.err and "left out" in done.err
    assert sample([gate(0, 40, 2)], tmp_path / "a.squall") == [20]


@pytest.fixture(scope="module")
def northeast(real, tmp_path_factory):
    files, store = (
        sorted((real / "northeast").iterdir()),
        tmp_path_factory.mktemp("ne") / "a.squall",
    )
    squall("build", real / "northeast", "-o", store)
    return files, store, json.loads(squall("info", "--json", store).out)


def test_twelve_real_radars_in_any_order_on_any_threads(northeast, tmp_path):
    files, store, found = northeast
    assert [step["fields"]["Reflectivity"]["radars"] for step in found["steps"]] == [12]
    squall("build", *files[::-1], "-o", tmp_path / "b.squall", "--threads", 5)
    assert bricks(tmp_path / "b.squall") == bricks(store)


def test_adding_real_radars_turns_no_echo_into_unknown(northeast):
    files, store, _ = northeast
    chance = np.random.default_rng(4)
    points = chance.uniform((39, -79, 100), (45, -69, 5000), (60000, 3))
    together = sample(points, store)
    for fewer in ([files[0]], [files[5]], files[6:]):
        pairs = [
            pair for pair in zip(sample(points, *fewer), together, strict=True) if is_echo(pair[0])
        ]
        assert len(pairs) > 500
        assert not [pair for pair in pairs if pair[1] == "unknown"]


def test_real_radars_leave_no_edge_at_their_range_limits(northeast):
    """The upper tilts stop at 300 km and the lowest at 460. A step across those circles is no
    larger than one across the circles beside them."""
    _, store, found = northeast

    def mean_step(range_km):
        rings = [
            [
                place(km * math.sin(a), km * math.cos(a), z, (s["latitude"], s["longitude"]))
                for s in found["sites"]
                for a in np.radians(np.arange(0, 360, 1.0))
                for z in (1000, 2000, 3000)
            ]
            for km in (range_km - 1.5, range_km + 1.5)
        ]
        values = zip(sample(rings[0], store), sample(rings[1], store), strict=True)
        steps = [b - a for a, b in values if is_echo(a) and is_echo(b)]
        assert len(steps) > 300
        return np.mean(np.abs(steps))

    for limit_km in (230, 300, 459):
        assert mean_step(limit_km) < 1.2 * max(mean_step(limit_km - 8), mean_step(limit_km + 8))
