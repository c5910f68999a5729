"""The wind profile and the 3D wind, against the simulator's formulas and a sounding."""

import json

import numpy as np
import pytest
from command import refusal, squall

KDTX = 42.7, -83.471667
REGION = "--region=-84.25,-83.6,42,42.55"
PARTS = ["eastward_wind", "northward_wind", "upward_air_velocity"]


def pair(simulate, motion="0,0"):
    """The second radar starts a minute after the first."""
    scene = f"--updraft --range 110 --centre KDTX --motion {motion}"
    return simulate(f"{scene} --site KDTX"), simulate(f"{scene} --site TDTW --delay 60")


def truth(wind, shift_km=(0, 0)):
    """The formulas of docs/simulator.md, at each point of an export."""
    z, latitude, longitude = np.meshgrid(
        wind.height / 1e3, wind.latitude, wind.longitude, indexing="ij"
    )
    scale_km = (
        6378.137
        * np.cos(np.radians(KDTX[0]))
        / np.sqrt(1 - 0.00669438 * np.sin(np.radians(KDTX[0])) ** 2)
    )
    x = scale_km * np.radians(longitude - KDTX[1]) + 38 - shift_km[0]
    y = (
        0.9964
        * scale_km
        * (np.arcsinh(np.tan(np.radians(latitude))) - np.arcsinh(np.tan(np.radians(KDTX[0]))))
        + 52
        - shift_km[1]
    )
    spin = 25 * 2.5 / np.maximum(x**2 + y**2, 2.5**2) / (1 + (z / 8) ** 4)
    out, phase = ((x - 2) ** 2 + (y - 6) ** 2) / 25, np.pi * np.clip((z - 0.3) / 13, 0, 1)
    peak = np.where(z < 13.3, 13 * np.exp(z / 10 - out), 0)
    inflow = peak * np.pi / 26 * np.cos(phase)
    parts = (
        1.5 * (z - 5) - spin * y - inflow * (x - 2),
        0.5 * (5 - z) + spin * x - inflow * (y - 6),
        peak * np.sin(phase) * (1 - out),
    )
    return np.array(parts), np.hypot(x - 2, y - 6) < 12


def errors_of(wind, expected, near):
    error = wind[PARTS].to_array().values - expected
    known = np.isfinite(error[0]) & near
    assert known.sum() > 2000
    return np.sqrt(np.mean(np.sum(error[:2, known] ** 2, axis=0))), np.sqrt(
        np.mean(error[2, known] ** 2)
    )


def test_an_updraft_and_a_vortex_are_retrieved(simulate, export):
    wind = export(*pair(simulate), "--winds", REGION).isel(time=0)
    expected, near = truth(wind)
    level, upright = errors_of(wind, expected, near)
    print("errors", level, upright)
    assert level < 1.5 and upright < 3
    assert float(wind.upward_air_velocity.max()) == pytest.approx(expected[2].max(), rel=0.2)
    # The core of the vortex turns at twice 25 m/s over 2.5 km.
    assert float(wind.atmosphere_upward_relative_vorticity.sel(height=2000).max()) == pytest.approx(
        0.02, rel=0.25
    )
    assert "simulated" in str(wind.attrs).lower()


def test_a_moving_storm_is_retrieved_where_it_is_at_the_step(simulate, export):
    files = pair(simulate, "15,8")
    errors = {}
    for advect in "15,8", "none":
        wind = export(*files, "--winds", REGION, "--advect", advect).isel(time=0)
        expected, near = truth(wind, (15 * 0.06, 8 * 0.06))
        errors[advect] = errors_of(wind, expected + np.reshape([15, 8, 0], (3, 1, 1, 1)), near)
    print("errors", errors)
    assert errors["15,8"][0] < 1.5 < errors["none"][0] and errors["15,8"][1] < 3


def test_it_is_known_only_where_the_beams_cross_at_30_degrees(simulate, export):
    from pyproj import Geod

    files = [
        simulate(f"--layer --range 90 --centre KDTX --site {site}") for site in ("KDTX", "TDTW")
    ]
    wind = (
        export(*files, "--winds", "--region=-84.5,-82.5,41.9,43", "--spacing", "2")
        .isel(time=0)
        .sel(height=2000)
    )
    longitude, latitude = np.meshgrid(wind.longitude, wind.latitude)
    ones = np.ones_like(latitude)
    towards = [
        Geod(ellps="WGS84").inv(longitude, latitude, lon * ones, lat * ones)
        for lat, lon in (KDTX, (42.111, -83.515))
    ]
    crossing = np.degrees(np.arcsin(np.abs(np.sin(np.radians(towards[0][0] - towards[1][0])))))
    far = np.maximum(towards[0][2], towards[1][2]) / 1e3
    clear_of_both = np.minimum(towards[0][2], towards[1][2]) > 15e3
    known = wind.eastward_wind.notnull().values
    assert known[(crossing > 35) & (far < 85) & clear_of_both].all()
    assert not known[((crossing < 26) & clear_of_both) | (far > 94)].any()
    assert ((wind.wind_state == 2).values == known).all()
    assert (wind.wind_state.values[(crossing < 26) & (far < 85) & clear_of_both] == 1).all()
    assert (
        float(abs(wind.eastward_wind + 4.5).mean()) < 0.5
        and float(abs(wind.upward_air_velocity).mean()) < 1
    )


def test_the_wind_does_not_depend_on_threads_or_order(simulate, export):
    files = pair(simulate)
    one, other = (
        export(*files, "--winds", REGION, "--threads", 1),
        export(*files[::-1], "--winds", REGION, "--threads", 3),
    )
    assert one[PARTS].equals(other[PARTS])


def test_it_says_why_it_cannot(simulate, tmp_path):
    files, out = pair(simulate), tmp_path / "a.nc"
    assert "one radar measures only the wind along its beams" in refusal(
        "export", files[0], "--winds", "-o", out
    )
    far = simulate("--vcp 21 --cuts 4 --range 45 --cell 12,20")
    assert "no two radars with velocity see the same air" in refusal(
        "export", files[0], far, "--winds", "-o", out
    )
    assert (
        "a spacing of"
        in squall("export", *files, "--winds", "--spacing", "0.25", "-o", out, status=None).err
    )
    assert list(tmp_path.iterdir()) == []


def test_it_warns_where_no_beams_cross(simulate, tmp_path):
    """This region lies on the line through the two radars."""
    done = squall(
        "export",
        *pair(simulate),
        "--winds",
        "--region=-83.5,-83.45,43.1,43.15",
        "-o",
        tmp_path / "a.nc",
    )
    assert "so the wind is not known" in done.err and "to stand still" in done.err


def profile_of(*arguments):
    levels = json.loads(squall("profile", "--json", *arguments).out)[0]["levels"]
    return [
        np.array([level[key] for level in levels]) for key in ("height_m", "east_m_s", "north_m_s")
    ]


def test_the_profile_of_a_simulated_shear(simulate):
    """The wind is folded at some heights."""
    height, east, north = profile_of(simulate("--layer --range 90 --motion 30,5"))
    assert len(height) > 20
    assert east == pytest.approx(30 + 1.5 * (height / 1e3 - 5), abs=1)
    assert north == pytest.approx(5 + 0.5 * (5 - height / 1e3), abs=1)


def test_the_profile_of_khtx_is_near_the_sounding(real, draw):
    """The sounding is six hours older, and 200 km away."""
    rows = [
        line.split()
        for line in (real.parent / "geo" / "bmx_sounding_20080411_12Z.txt")
        .read_text()
        .splitlines()[4:]
    ]
    sounded, source, knots = np.array(
        [[row[1], row[6], row[7]] for row in rows if len(row) == 11], float
    ).T
    path = real / "moving" / "KHTX20080411_182140.gz"
    height, east, north = profile_of(path)
    expected = [
        np.interp(height, sounded, -0.5144 * knots * f(np.radians(source)))
        for f in (np.sin, np.cos)
    ]
    assert len(height) > 35
    print("errors", np.sqrt(np.mean((east - expected[0]) ** 2 + (north - expected[1]) ** 2)))
    assert np.sqrt(np.mean((east - expected[0]) ** 2 + (north - expected[1]) ** 2)) < 9
    picture, table = draw("profile", path)
    assert len(table.splitlines()) == len(height) + 2
    assert (np.abs(picture - [0x48, 0xD8, 0x60]).sum(axis=2) < 10).sum() > 300
