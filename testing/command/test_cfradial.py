"""CfRadial 1 and 2: real files against Py-ART and xradar, and the choice of variables."""

import netCDF4
import numpy as np
import pytest
from command import gate, info, refusal, sample, squall

from hdf import GATES, RAYS, SITE, put, write_cfradial

MOMENTS = {
    "Reflectivity": "REF",
    "Velocity": "VEL",
    "SpectrumWidth": "SW",
    "DifferentialReflectivity": "ZDR",
    "DifferentialPhase": "PHI",
    "CorrelationCoefficient": "RHO",
}
ECHO = [gate(90, 22, 0.5, SITE)]


def assert_moments(own, variables, values_of):
    for name, field in variables.items():
        values = np.ma.masked_invalid(values_of(name)).compressed() if field else []
        if len(values):
            moment = own["moments"][MOMENTS[field]]
            assert moment["valid"] == values.size
            assert [moment["mean"], moment["max"]] == pytest.approx(
                [values.mean(dtype="f8"), values.max()], abs=1e-3 + float(np.ptp(values)) / 6e4
            )


def test_every_real_file_of_version_1_decodes_as_pyart_reads_it(real):
    import pyart

    paths = [p for p in (real.parent / "cfradial").rglob("*.nc") if "cfrad2" not in p.name]
    assert len(paths) >= 10
    for path in paths:
        ours, radar = info(path), pyart.io.read_cfradial(str(path))
        assert len(ours["sweeps"]) == radar.nsweeps
        assert ours["longitude"] == pytest.approx(radar.longitude["data"][0])
        assert {"Reflectivity", "Velocity"} <= set(ours["variables"].values())
        for i, own in enumerate(ours["sweeps"]):
            assert own["elevation"] == pytest.approx(np.median(radar.get_elevation(i)), abs=1e-3)
            assert own["nyquist_m_s"] == pytest.approx(radar.get_nyquist_vel(i, False), abs=1e-3)
            assert own["radials"] == radar.get_azimuth(i).size
            assert own["moments"]["REF"]["first_gate_m"] == pytest.approx(
                radar.range["data"][0], abs=1
            )
            assert_moments(own, ours["variables"], lambda name, i=i, r=radar: r.get_field(i, name))


def test_version_2_decodes_as_its_group_holds_it(real):
    path = next((real.parent / "cfradial").glob("cfrad2*KLTX*"))
    ours = info(path)
    assert (ours["site"], ours["time"], ours["beam_width_deg"]) == (
        "KLTX",
        "2014-07-03T21:57:39.317Z",
        pytest.approx(0.92),
    )
    assert set(ours["sweeps"][0]["moments"]) == set(MOMENTS.values())
    with netCDF4.Dataset(path) as file:
        assert_moments(
            ours["sweeps"][0], ours["variables"], lambda name: file["sweep_0001"][name][:]
        )


@pytest.mark.parametrize("writer", ["to_cfradial1", "to_cfradial2"])
def test_what_xradar_writes_of_odim_reads_as_that(real, tmp_path, writer):
    import xradar

    path = real.parent / "odim" / "belgium" / "bejab.pvol.hdf"
    getattr(xradar.io, writer)(xradar.io.open_odim_datatree(path), tmp_path / "a.nc")
    summaries = [
        sorted(
            (round(s["elevation"], 2), s["moments"]["REF"]["valid"], s["moments"]["REF"]["max"])
            for s in info(p)["sweeps"]
        )
        for p in (path, tmp_path / "a.nc")
    ]
    assert summaries[0] == summaries[1]


def test_sweep_files_with_coarse_times_make_one_volume(real):
    assert len(info(real.parent / "cfradial" / "montelema")["sweeps"]) == 7


def test_level_ii_written_by_pyart_grids_as_the_original(real, tmp_path, export):
    import pyart

    path, copy = real / "storms" / "KLOT20210729_123848_V06", tmp_path / "klot.nc"
    fields = ["reflectivity", "velocity"]
    pyart.io.write_cfradial(
        str(copy), pyart.io.read_nexrad_archive(str(path), include_fields=fields)
    )
    assert [s["kind"] for s in info(copy)["sweeps"]] == [s["kind"] for s in info(path)["sweeps"]]
    options = "--region=-90,-86,40,43", "--field", "REF", "--field", "VEL"
    original, again = export(path, *options), export(copy, *options)
    # Py-ART writes a gate that is folded in range as one without echo.
    for name, share in ("Reflectivity", 0.99), ("Velocity", 0.97):
        both = original[name].notnull() & again[name].notnull()
        assert both.sum() > share * max(original[name].count(), again[name].count()) > 1e4
        assert (original[name] == again[name]).sum() > share * both.sum()


@pytest.mark.parametrize(
    "form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"]
)
def test_every_form_of_netcdf(tmp_path, form):
    path = write_cfradial(tmp_path / "a.nc", form=form)
    assert sample([gate(90, 8, 0.5, SITE), *ECHO], path) == ["clear", 40]


@pytest.mark.parametrize(
    "unit, first",
    [
        ("seconds since 2024-01-01 12:00:00 0:00", "12:00:00.000"),
        ("seconds since 2024-1-1 7:00:00 -05:00", "12:00:00.000"),
        ("milliseconds since 2024-01-01T12:00:01.5Z", "12:00:01.500"),
        ("days since 2024-01-01", "00:00:00.000"),
        ("seconds since 2024-01-01 12:30 UTC", "12:30:00.000"),
    ],
)
def test_units_of_time(tmp_path, unit, first):
    path = write_cfradial(
        tmp_path / "a.nc", spoil=lambda file: file["time"].setncattr("units", unit)
    )
    assert info(path)["time"] == f"2024-01-01T{first}Z"


def add(name, value, **attributes):
    return lambda file: put(file, name, "f4", ("time", "range"), value, -9999, **attributes)


def test_a_field_is_found_by_its_standard_name_and_can_be_chosen(tmp_path):
    standard = "radial_velocity_of_scatterers_away_from_instrument"
    path = write_cfradial(tmp_path / "a.nc", spoil=add("odd", 7.5, standard_name=standard))
    assert sample(ECHO, path, "--field", "Velocity") == [7.5]
    assert sample(ECHO, path, "--variable", "Reflectivity=odd") == [7.5]
    assert "The variables are DBZ, odd" in refusal("info", path, "--variable", "REF=none")
    assert "Velocity=VR" in squall("info", path, "--variable", "odd", status=2).err


def test_a_store_is_made_again_for_another_choice(tmp_path):
    path, store = write_cfradial(tmp_path / "a.nc", spoil=add("clean", 25)), tmp_path / "a.squall"
    squall("build", path, "-o", store)
    squall("build", path, "-o", store, "--variable", "REF=clean")
    assert sample(ECHO, store) == [25]


@pytest.mark.parametrize("low, high", [(1e-6, 3e-6), (-0.37, 12.91), (1e5, 4e7)])
def test_any_variable_is_a_field_under_its_own_name(tmp_path, export, draw, low, high):
    values = np.where(np.arange(GATES) < 30, low, high) * np.ones((2 * RAYS, 1))
    path, store = (
        write_cfradial(tmp_path / "a.nc", spoil=add("KDP", values, units="deg/km")),
        tmp_path / "a.squall",
    )
    points, within = [gate(90, 8, 0.5, SITE), *ECHO], (high - low) / 3e4
    squall("build", path, "-o", store, "--field", "KDP")
    for source in path, store:
        assert sample(points, source, "--field", "KDP") == pytest.approx([low, high], abs=within)
    assert list(info(store)["steps"][0]["fields"]) == ["KDP"]
    written = export(
        path, "--field", "KDP", "--region", "4.5,5.5,49.7,50.3", "--spacing", "0.25"
    ).KDP
    assert (float(written.max()), written.units) == (pytest.approx(high, abs=2 * within), "deg/km")
    for view in "3d", "plan":
        assert (
            draw("plot", path, "--field", "KDP", "--view", view)[0][:, :1000].min(axis=2) > 140
        ).sum() > 300
    assert "The variables are DBZ, KDP" in squall("sample", path, "--field", "kdp2", status=2).err


def test_a_range_height_scan_is_drawn_on_both_sides_of_the_zenith(tmp_path, draw):
    path = write_cfradial(tmp_path / "a.nc", tilts=(90,), mode="rhi")
    assert info(path)["sweeps"][0]["kind"] == "range-height"
    assert sample([gate(azimuth, 22, 10, SITE) for azimuth in (90, 270, 0)], path) == [
        40,
        40,
        "unknown",
    ]
    camera = (
        "--camera=0,-150,10",
        "--look-at=0,0,10",
        "--exaggeration",
        "1",
        "--background",
        "black",
        "--size",
        "400x200",
    )
    lit = draw("render", path, "--mode", "splats", *camera)[0].max(axis=2) > 10
    pixels = 100 / (150 * np.tan(np.radians(15)))
    up, east = np.nonzero(lit)
    ranges_km = np.hypot((east - 200) / pixels, 10 + (100 - up) / pixels)
    assert np.percentile(ranges_km, [1, 99]) == pytest.approx([15, 30], abs=2)
    assert abs(np.mean(east - 200)) < 2


def test_a_moving_platform_is_refused(real, tmp_path):
    assert "moving platform (aircraft_tail)" in refusal(
        "info", next((real.parent / "cfradial").glob("*AIR.nc"))
    )

    def sail(file):
        file.renameVariable("latitude", "old")
        put(file, "latitude", "f8", "time", np.linspace(50, 50.1, 2 * RAYS))

    assert "moving platform" in refusal("info", write_cfradial(tmp_path / "a.nc", spoil=sail))


def test_other_netcdf_files_are_named(tmp_path):
    for names, words in ("xy", "a Cartesian grid"), ("ab", "some other"):
        with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
            for name in names:
                file.createDimension(name, 3)
        assert words in refusal("info", tmp_path / "a.nc")
