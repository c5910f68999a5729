"""Other readers read the simulator's files, and a cell is gridded and drawn where it was put."""

import math

import numpy as np
import pytest
from command import KTLX, gate, info, place, refusal, sample, squall
from PIL import Image

CELL = "--vcp 21 --range 100 --cell 40,25"


def cell_at(east, north, height_km):
    """The formula of docs/simulator.md."""
    return (
        55
        - 30 * ((east - 40) ** 2 + (north - 25) ** 2) / 36
        - 30 * (max(height_km - 4, 0) / 6) ** 2
    )


@pytest.mark.parametrize("form", ["bzip2", "plain", "legacy"])
def test_py_art_reads_it(simulate, form):
    import pyart

    path = simulate(f"{CELL} --format {form}")
    radar, ours = pyart.io.read_nexrad_archive(str(path), linear_interp=False), info(path)
    assert ours["simulated"] and radar.metadata["vcp_pattern"] == 21
    assert list(radar.rays_per_sweep["data"]) == [sweep["radials"] for sweep in ours["sweeps"]]
    assert form == "legacy" or radar.latitude["data"][0] == pytest.approx(KTLX[0], abs=1e-3)
    x, y, _ = radar.get_gate_x_y_z(0)
    core = radar.get_field(0, "reflectivity").filled(0) > 45
    assert (x[core].mean(), y[core].mean()) == pytest.approx((40e3, 25e3), abs=250)
    velocity = radar.get_field(1, "velocity")
    assert velocity.count() == ours["sweeps"][1]["moments"]["VEL"]["valid"]
    assert velocity.mean() == pytest.approx(ours["sweeps"][1]["moments"]["VEL"]["mean"], abs=1e-3)


@pytest.mark.parametrize("form", ["bzip2", "plain", "legacy"])
def test_metpy_reads_it(simulate, form, caplog):
    from metpy.io import Level2File

    path = simulate(f"{CELL} --format {form}")
    theirs = Level2File(str(path))
    assert theirs.stid == b"KTLX" and not caplog.records
    for radials, sweep in zip(theirs.sweeps, info(path)["sweeps"], strict=True):
        assert len(radials) == sweep["radials"]
        for name in set(sweep["moments"]) - {"CFP"}:
            key = name if form == "legacy" else name.encode()
            values = np.array([radial[-1][key][1] for radial in radials])
            assert np.isfinite(values).sum() == sweep["moments"][name]["valid"]


def test_the_grid_has_the_cell_where_it_was_put(simulate):
    spots = [(40 + x, 25 + y, z) for x in (-4, 0, 3) for y in (-3, 0, 4) for z in (1, 2.5, 4.5)]
    values = sample([place(x, y, 1e3 * z) for x, y, z in spots], simulate(CELL))
    # The map is Mercator about the radar, which here differs from true distances by 120 m.
    assert values == pytest.approx([cell_at(*spot) for spot in spots], abs=1.6)
    mirrored = [place(-40, 25, 2000), place(40, -25, 2000), place(25, 40, 2000)]
    assert sample(mirrored, simulate(CELL)) == 3 * ["clear"]


def test_no_echo_is_invented_where_no_beam_goes(simulate):
    path = simulate("--layer --range 150")
    seen = [gate(20, 120, 0.5), gate(200, 8, 19.5), gate(300, 60, 3.5)]
    unseen = [gate(20, 120, -0.2), place(1, 1, 3000), gate(200, 8, 24), gate(0, 153, 1)]
    assert all(20 < value < 40 for value in sample(seen, path))
    assert sample(unseen, path) == 4 * ["unknown"]


def test_velocity_is_not_blended_with_clear_air(simulate):
    """At its edge the cell's velocity stays that of the wind, and then stops."""
    path = simulate(f"{CELL} --motion 20,0 --cuts 6")
    values = sample([place(41.2 + 0.1 * i, 25, 1400) for i in range(130)], path, "--field", "VEL")
    echoes = [(i, value) for i, value in enumerate(values) if value != "clear"]
    assert 60 < len(echoes) < 125
    for i, value in echoes:
        azimuth = math.atan2(41.2 + 0.1 * i, 25)
        assert value == pytest.approx(14.6 * math.sin(azimuth) + 1.8 * math.cos(azimuth), abs=0.8)


def opacity_of(path):
    return np.asarray(Image.open(path))[..., 3].astype(float)


def centre_of(opacity):
    rows, columns = np.indices(opacity.shape) + 0.5
    return np.average(columns, weights=opacity), np.average(rows, weights=opacity)


@pytest.mark.parametrize("mode", ["volume", "mip"])
def test_it_is_drawn_north_up_and_east_right(simulate, tmp_path, mode):
    distance = 100 / math.tan(math.radians(15))  # the picture is 200 km high
    view = f"--camera 0,0,{distance} --look-at 0,0,0 --parallel --size 300x200 --background none"
    done = squall("render", simulate(CELL), "-o", tmp_path / "a.png", "--mode", mode, *view.split())
    assert "simulated" in done.out
    assert opacity_of(tmp_path / "a.png").shape == (200, 300)
    assert centre_of(opacity_of(tmp_path / "a.png")) == pytest.approx((150 + 40, 100 - 25), abs=0.3)


def test_the_default_camera_frames_the_cell(simulate, tmp_path):
    squall("render", simulate(CELL), "-o", tmp_path / "a.png", "--background", "none")
    opacity = opacity_of(tmp_path / "a.png")
    assert opacity.shape == (720, 1280) and (opacity > 200).sum() > 5000
    assert not opacity[[0, -1]].any() and not opacity[:, [0, -1]].any()


def test_render_refuses_what_it_cannot_do(simulate, tmp_path):
    path = simulate("--cuts 1 --range 9")
    assert "no/a.png: cannot write" in refusal("render", path, "-o", tmp_path / "no/a.png")
    assert "there is no Velocity" in refusal(
        "render", path, "-o", tmp_path / "a.png", "--field", "VEL"
    )
    assert "will not be overwritten" in refusal("render", path, "-o", path)
    assert not list(tmp_path.iterdir())


def test_every_site_can_be_simulated(tmp_path):
    squall(
        "simulate", "-o", tmp_path, "--site", "all", "--cuts", 1, "--range", 3, "--format", "legacy"
    )
    found = info(tmp_path)
    assert len({volume["site"] for volume in found}) == 210
    assert all(volume["simulated"] for volume in found)
    assert all(path.name.endswith("_simulated") for path in tmp_path.iterdir())


def test_the_bright_band_shows_no_rings(simulate):
    """Straight interpolation between tilts swings by over 5 dB here."""
    line = [place(0.6 * km, 0.8 * km, 3375) for km in np.arange(12, 60, 0.5)]
    values = np.array(sample(line, simulate("--layer --range 150")))
    assert np.abs(values - np.polyval(np.polyfit(range(96), values, 2), range(96))).max() < 1
