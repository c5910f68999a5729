"""The column products, against closed forms and against Py-ART and pyhail."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
import xarray
from command import KTLX, gate, place, refusal, squall
from level2 import Volume, dbz
from scipy.integrate import quad

OF_REFLECTIVITY = ["CompositeReflectivity", "EchoTop", "VIL", "MESH"]
ALL = [word for name in OF_REFLECTIVITY for word in ("--product", name)]
UNKNOWN, CLEAR, ECHO, TOP_UNSEEN = range(4)


def at(data, east_km, north_km):
    latitude, longitude, _ = place(east_km, north_km, 0)
    return data.isel(time=-1).sel(latitude=latitude, longitude=longitude, method="nearest")


def round_site(degrees):
    lat, lon = KTLX[:2]
    return f"--region={lon - degrees},{lon + degrees},{lat - degrees},{lat + degrees}"


def profile(height_km):
    return 66 - 4 * height_km


def test_a_profile_that_is_linear_in_height(simulate, write, export):
    volume = Volume(simulate("--vcp 11 --layer --range 100 --format plain").read_bytes())
    for cut in {radial.cut for radial in volume.radials}:
        elevation = volume.cut(cut)[0].get("f", 24)
        head = volume.cut(cut)[0].blocks().get("DREF")
        if head:
            count, first, spacing = (int.from_bytes(head[i : i + 2]) for i in (8, 10, 12))
            ranges = (first + spacing * np.arange(count)) / 1e3
            codes = [max(dbz(profile(gate(0, r, elevation)[2] / 1e3)), 2) for r in ranges]
            for radial in volume.cut(cut):
                radial.set_gates("DREF", codes)
    scan = write(volume.plain())
    data = export(scan, *ALL, "--isotherms", "2,4", round_site(1))

    def liquid(h):
        return 3.44e-6 * 10 ** (min(profile(h), 56) / 10 * 4 / 7) * 1e3

    def hail(h):
        weights = np.clip((profile(h) - 40) / 10, 0, 1) * np.clip((h - 2) / 2, 0, 1)
        return 0.1 * 5e-6 * 10 ** (0.084 * profile(h)) * weights * 1e3

    for east, north in ((50, 0), (-30, 52), (0, -70)):
        found, range_km = at(data, east, north), math.hypot(east, north)
        centre, edge = (gate(0, range_km, angle)[2] / 1e3 for angle in (0.5, 0.025))
        assert found.CompositeReflectivity == pytest.approx(profile(centre), abs=0.6)
        assert found.EchoTop == pytest.approx(12, abs=0.15)
        # The lowest beam's edge falls within one layer, which holds 1.4 kg/m² of the 30.
        assert float(found.VIL) == pytest.approx(quad(liquid, edge, 20)[0], abs=0.9)
        assert float(found.MESH) == pytest.approx(2.54 * math.sqrt(quad(hail, 0, 20)[0]), rel=0.02)
        assert found.EchoTop_state == ECHO
    # The highest beam ends at 20 degrees, which is 5.9 km high at a distance of 15 km.
    assert at(data, 15, 0).EchoTop == pytest.approx(15 * math.tan(math.radians(20)) + 0.4, abs=0.3)
    assert {int(at(data, 15, 0)[f"{name}_state"]) for name in OF_REFLECTIVITY} == {TOP_UNSEEN}
    assert at(data, 85, 85).VIL_state == UNKNOWN
    higher = export(scan, "--product", "EchoTop", "--echo-top", 50, round_site(1))
    assert at(higher, 50, 0).EchoTop == pytest.approx(4, abs=0.15)


def test_a_swath_is_the_greatest_of_its_steps(simulate, export, tmp_path):
    series = simulate("--vcp 21 --range 60 --cell 0,30 --motion 25,0 --volumes 2")
    steps = export(series, "--product", "VIL", round_site(0.5))
    swath = export(series, "--product", "VIL", "--swath", round_site(0.5))
    assert (steps.sizes["time"], swath.sizes["time"]) == (2, 1)
    np.testing.assert_array_equal(swath.time_bounds[0], steps.time)
    np.testing.assert_array_equal(swath.VIL[0], steps.VIL.max("time"))
    assert (swath.VIL > 5).sum() > 1.5 * (steps.VIL[0] > 5).sum()
    assert at(swath, -20, -20).VIL_state == CLEAR
    squall("build", series, "-o", tmp_path / "a.squall")
    stored = export(tmp_path / "a.squall", "--product", "VIL", "--swath", round_site(0.5))
    np.testing.assert_array_equal(stored.VIL, swath.VIL)
    assert "no AzimuthalShear for RotationTrack" in refusal(
        "export", tmp_path / "a.squall", "--product", "RotationTrack", "-o", tmp_path / "r.nc"
    )


def test_the_track_of_a_rankine_vortex(simulate, export):
    series = simulate("--vcp 21 --cuts 5 --range 90 --motion 20,0 --volumes 2")
    data = export(series, "--product", "RotationTrack", round_site(1))
    seconds = (data.time_bounds[0, 1] - data.time_bounds[0, 0]) / np.timedelta64(1, "s")
    # The core turns as a solid body, so its shear is 25 m/s over 2.5 km.
    for east in (-38 + 1, -38 + 1 + 0.02 * float(seconds)):
        assert at(data, east, -52).RotationTrack == pytest.approx(0.01, rel=0.15)
    assert not at(data, -38 - 12, -52).RotationTrack > 0.003
    assert at(data, 40, -40).RotationTrack_state == CLEAR


@pytest.fixture(scope="module")
def supercells(real):
    return real / "moving" / "KHTX20080411_182140.gz"


def test_the_composite_agrees_with_py_art(supercells, export):
    import pyart

    radar = pyart.io.read_nexrad_archive(
        str(supercells), include_fields=["reflectivity"], station="KHTX"
    )
    composite = pyart.retrieve.composite_reflectivity(radar)
    theirs = composite.fields["composite_reflectivity"]["data"].filled(np.nan)
    ranges = np.broadcast_to(composite.range["data"], theirs.shape)
    strong = (theirs >= 30) & (ranges > 30e3) & (ranges < 150e3)
    data = export(supercells, "--product", "CompositeReflectivity", "--region=-88,-84,33,37")
    ours = data.CompositeReflectivity[0].sel(
        latitude=xarray.DataArray(composite.gate_latitude["data"][strong]),
        longitude=xarray.DataArray(composite.gate_longitude["data"][strong]),
        method="nearest",
    )
    difference = ours.fillna(0).values - theirs[strong]
    assert strong.sum() > 1000
    assert abs(np.median(difference)) < 1 and np.median(abs(difference)) < 2


def test_mesh_agrees_with_pyhail_on_the_same_grid(supercells, export):
    from pyhail import mesh_grid

    data = export(
        supercells,
        *("--field", "REF", "--product", "MESH", "--isotherms", "3.9,6.9"),
        *("--spacing", 0.25, "--region=-87.2,-86,35.4,36"),
    ).isel(time=0, longitude=slice(100, 360), latitude=slice(260))  # pyhail needs a square.
    longitude, latitude = np.meshgrid(data.longitude, data.latitude)
    values = np.ma.masked_invalid(data.Reflectivity.values)
    grid = SimpleNamespace(
        fields={"dbz": {"data": values}},
        z={"data": data.height.values},
        nz=data.sizes["height"],
        radar_altitude={"data": [0]},
        get_point_longitude_latitude=lambda level: (longitude, latitude),
        add_field=lambda *arguments, **options: None,
    )
    made = mesh_grid.main(
        grid,
        "dbz",
        [3900, 6900],
        "S",
        "witt1998",
        "mesh",
        speckle_filter=False,
        near_radar_mask_range=None,
    )
    theirs = np.ma.filled(made["mesh"]["data"][0], 0)
    hail = theirs > 10
    difference = (data.MESH.values - theirs)[hail]
    assert hail.sum() > 1000
    assert abs(np.median(difference)) < 0.5 and np.percentile(abs(difference), 99) < 1.5
