"""Storm cells, their tracks, and figures that follow one."""

import json
import math
from collections import defaultdict

import numpy as np
import pytest
from command import place, refusal, squall
from lengths import long
from pyproj import Geod

QUICK = "--vcp 21 --format legacy --range 110"  # A scan takes 341 s.
MOVING = f"{QUICK} --volumes 3 --cell 30,40 --motion 20,10"


def tracks_of(*arguments):
    tracks = defaultdict(list)
    for cell in json.loads(squall("features", "--json", "--cells", *arguments).out)["cells"]:
        tracks[cell["track"]].append(cell)
    return tracks


def km_between(cell, point):
    return Geod(ellps="WGS84").inv(cell["longitude"], cell["latitude"], point[1], point[0])[2] / 1e3


def motion(cell):
    return cell["east_m_s"], cell["north_m_s"]


def test_the_numbers_of_a_plain_cell(simulate):
    scan = simulate("--vcp 212 --range 90 --cell 40,25")
    ((cell,),) = tracks_of(scan, "--isotherms", "4,7").values()
    z = np.arange(0.39, 14, 0.01)
    dbz = 55 - 30 * (np.maximum(z - 4, 0) / 6) ** 2
    hail = 5e-6 * 10 ** (0.084 * dbz) * np.clip((dbz - 40) / 10, 0, 1) * np.clip((z - 4) / 3, 0, 1)
    assert km_between(cell, place(40, 25, 0)) < 0.3
    assert cell["max_dbz"] == pytest.approx(55, abs=0.5)
    assert cell["top_m"] == pytest.approx(4000 + 6000 * math.sqrt(37 / 30), abs=400)
    assert cell["vil_kg_m2"] == pytest.approx((3.44e-6 * 10 ** (dbz * 0.4 / 7)).sum() * 10, rel=0.1)
    assert cell["mesh_mm"] == pytest.approx(2.54 * math.sqrt(hail.sum()), rel=0.1)
    # Over 40 dBZ it is a cylinder with half a sphere on top.
    radius = 6 / math.sqrt(2)
    assert cell["volume_km3"] == pytest.approx(
        math.pi * radius**2 * (3.6 + 2 * radius / 3), rel=0.2
    )
    assert (*motion(cell), cell["rotation_m_s"]) == (None, None, 0)
    assert tracks_of(scan)[1][0]["mesh_mm"] is None


def test_rotation_is_unknown_where_none_is_sought(simulate):
    ((cell,),) = tracks_of(simulate("--vcp 21 --cuts 7 --range 260 --cell 0,240")).values()
    assert cell["rotation_m_s"] is None


def test_rain_with_a_bright_band_has_no_cells(simulate):
    assert (
        squall("features", "--cells", simulate("--vcp 212 --range 70 --layer")).out == "No cells.\n"
    )


def test_the_moore_supercell_has_the_strongest_mesocyclone(real):
    found = json.loads(squall("features", "--json", real / "storms" / "KTLX19990504_001223.gz").out)
    cell = max(found["cells"], key=lambda cell: cell["rotation_m_s"])
    assert km_between(cell, (35.298, -97.583)) < 20 and cell["max_dbz"] > 55
    assert cell["rotation_m_s"] == pytest.approx(found["mesocyclones"][0]["rotation_m_s"], abs=0.1)


def test_a_track_has_the_place_and_the_motion_of_its_cell(simulate, tmp_path):
    (track,) = tracks_of(simulate(MOVING), "--interval", 2).values()
    assert len(track) == 9
    for step, cell in enumerate(track):
        assert km_between(cell, place(30 + 2.4 * step, 40 + 1.2 * step, 0)) < 0.7
        assert motion(cell) == pytest.approx((20, 10), abs=0.5)
    squall("build", simulate(MOVING), "--interval", "120s", "-o", tmp_path / "a.squall")
    assert tracks_of(tmp_path / "a.squall")[1] == [{**cell, "rotation_m_s": None} for cell in track]
    rows = squall("features", "--cells", simulate(MOVING)).out.splitlines()[1:]
    assert [float(word) for row in rows for word in row.split()[3:5]] == pytest.approx(
        3 * [243.4, 22.4], abs=1
    )


def test_a_scan_as_it_was_measured_gives_the_place_at_its_own_time(simulate):
    """Near the radar, even the base of the cell is scanned for minutes, and is drawn 4 km ahead."""
    (track,) = tracks_of(simulate(f"{QUICK} --volumes 3 --cell -10,25 --motion 35,0")).values()
    for step, cell in enumerate(track):
        assert km_between(cell, place(-10 + 35 * 0.341 * step, 25, 0)) < 1.2


@pytest.mark.parametrize("options", [[], ["--interval", 2]])
def test_two_cells_keep_their_tracks_through_a_crossing(simulate, options):
    """Both are at 0, 60 after 1,023 s, which is the start of the fourth scan."""
    scans = simulate(f"{QUICK} --volumes 7 --cell -20.5,60,20,0 --cell 0,39.5,0,20")
    tracks = tracks_of(scans, *options)
    assert len(tracks) == 2
    eastward, northward = sorted(tracks.values(), key=lambda track: track[0]["longitude"])
    assert len(eastward) + len(northward) < 2 * len({c["time"] for c in eastward + northward})
    for track, way in ((eastward, (20, 0)), (northward, (0, 20))):
        assert track[-1]["time"] >= "2024-05-06T22:34" and track[-1]["merged_into"] is None
        assert motion(track[0]) == pytest.approx(way, abs=2)
        assert motion(track[-1]) == pytest.approx(way, abs=2)


def test_a_cell_that_splits_keeps_its_track_and_is_the_parent_of_another(simulate):
    tracks = tracks_of(simulate(f"{QUICK} --volumes 5 --cell 10,60,15,7 --cell 10,60,15,-7"))
    assert [len(tracks), len(tracks[1])] == [2, 5] and 1 < len(tracks[2]) < 5
    assert (tracks[1][0]["split_from"], tracks[2][0]["split_from"]) == (None, 1)
    assert sorted(track[-1]["north_m_s"] for track in tracks.values()) == pytest.approx(
        [-7, 7], abs=2
    )


def test_a_cell_that_merges_names_the_track_that_goes_on(simulate):
    tracks = tracks_of(simulate(f"{QUICK} --volumes 5 --cell 10,52,15,5.5 --cell 10,68,15,-5.5"))
    ended, lasting = sorted(tracks.values(), key=len)
    assert len(ended) < len(lasting) == 5
    assert ended[-1]["merged_into"] == lasting[0]["track"]


@long
@pytest.mark.filterwarnings("ignore")
def test_the_strong_real_tracks_agree_with_tobac(real, export):
    """tobac finds its own features in the exported composite, and links them."""
    import tobac

    region = "--region=-88.7,-85.2,33.4,36.8"
    field = export(real / "moving", "--product", "CompositeReflectivity", "--spacing", 1, region)
    field = field.CompositeReflectivity.fillna(0)
    features = tobac.feature_detection_multithreshold(
        field, 1000, threshold=[45, 50, 55], n_min_threshold=8, position_threshold="weighted_diff"
    )
    linked = tobac.linking_trackpy(features, field, 298, 1000, v_max=40, method_linking="predict")
    theirs = [rows for _, rows in linked[linked.cell > 0].groupby("cell") if len(rows) == 4]
    strong = [
        t for t in tracks_of(real / "moving").values() if len(t) == 4 and t[0]["vil_kg_m2"] > 20
    ]
    misses, turns = [], []
    for track in strong:
        paths = [list(zip(rows.latitude, rows.longitude, strict=True)) for rows in theirs]
        apart, path = min((max(map(km_between, track, path)), path) for path in paths)
        azimuth, _, metres = Geod(ellps="WGS84").inv(*path[0][::-1], *path[-1][::-1])
        way = metres / 895 * np.array([f(math.radians(azimuth)) for f in (math.sin, math.cos)])
        misses.append(apart)
        turns.append(np.linalg.norm(np.mean([motion(cell) for cell in track], axis=0) - way))
    assert len(strong) >= 8
    assert max(misses) < 5 and np.median(misses) < 2.5 and np.median(turns) < 3


def frames(tmp_path, *arguments):
    from PIL import Image

    bare = [
        f"--without={part}" for part in ("land", "borders", "towns", "radars", "cone", "caption")
    ]
    done = squall("plot", *arguments, "-o", tmp_path / "f.png", "--size", "480x270", *bare)
    paths = [line.split(": ")[0] for line in done.out.splitlines()]
    return [np.asarray(Image.open(path))[..., :3].astype(int) for path in paths], done.err


def middle_of_red(picture):
    """In pixels from the top left. The legend is left out."""
    red = (picture[..., 0] > 150) & (picture[..., 1] < 80) & (picture[..., 2] < 80)
    assert red[:, :400].sum() > 30
    return np.argwhere(red[:, :400]).mean(0)[::-1]


@pytest.mark.parametrize(
    "options",
    [
        "--follow strongest",
        "--follow 1 --clip-box 22,38,40,48,0,60",
        "--follow 35.7,-96.95 --height 3",
        "--follow 1 --view section",
        "--follow 1 --from 35.69,-97.1 --to 35.69,-96.7",
    ],
)
def test_a_figure_keeps_the_cell_that_it_follows_in_one_place(simulate, tmp_path, options):
    pictures, _ = frames(tmp_path, simulate(MOVING), "--interval", 8, *options.split())
    middles = np.array([middle_of_red(picture) for picture in pictures])
    # The base of the echo rises with the lowest beam, as the cell goes away from the radar.
    assert len(middles) == 3 and (np.ptp(middles, axis=0) < (2, 12)).all()


def test_storm_relative_velocity_takes_the_motion_of_the_cell(simulate, tmp_path):
    arguments = simulate(MOVING), "--follow", 1, "--field", "SRV", "--view", "plan"
    taken, said = frames(tmp_path, *arguments)
    assert "relative to track 1" in said

    def miss(motion):
        return np.abs(
            frames(tmp_path, *arguments, "--storm-motion", motion)[0][1] - taken[1]
        ).mean()

    assert miss("20,10") < miss("15,5") / 4


def test_a_cell_that_is_not_there_is_refused(simulate, tmp_path):
    out = "-o", tmp_path / "f.png"
    assert "there is no track 2" in refusal("plot", simulate(MOVING), "--follow", 2, *out)
    assert "within 30 km of 34,-99" in refusal("plot", simulate(MOVING), "--follow", "34,-99", *out)
    clear = simulate("--vcp 21 --cuts 4 --range 60 --cell 900,0 --volumes 2")
    assert "no storm cell to follow" in refusal("plot", clear, "--follow", "strongest", *out)
    assert not list(tmp_path.iterdir())
