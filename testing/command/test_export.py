"""squall export: what other programs read from its files, and what it refuses."""

import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import rasterio
from command import KTLX, SQUALL, info, place, refusal, sample, squall, wait_for

CELL = "--vcp 21 --range 80 --cell 40,25"
SERIES = "--vcp 21 --range 60 --cell 0,30 --motion 25,0 --volumes 2"
REGION = "--region=-97.5,-96.2,35,36"
STATES = {0: "unknown", 1: "clear"}


@pytest.mark.parametrize(
    "field, spacing", [("Reflectivity", 0.25), ("Reflectivity", 3), ("CorrelationCoefficient", 1)]
)
def test_values_and_states_are_those_of_sample(simulate, export, field, spacing):
    data = export(simulate(CELL), "--field", field, "--spacing", spacing, REGION).isel(time=0)
    assert data[field].dims == ("height", "latitude", "longitude")
    states, random = data[f"{field}_state"].values, np.random.default_rng(1)
    chosen = np.concatenate([random.choice(np.argwhere(states == s), 300) for s in (0, 1, 2)])
    axes = data.latitude.values, data.longitude.values, data.height.values
    points = [(axes[0][j], axes[1][i], axes[2][k]) for k, j, i in chosen]
    values = data[field].values[*chosen.T]
    expected = sample(points, simulate(CELL), "--field", field)
    for value, state, sampled in zip(values, states[*chosen.T], expected, strict=True):
        if state == 2:
            assert value == pytest.approx(sampled, abs=0.011 if field == "Reflectivity" else 2e-4)
        else:
            assert np.isnan(value) and STATES[state] == sampled


def test_a_series_has_its_times_units_and_provenance(simulate, export):
    data = export(simulate(SERIES), "--field", "REF", "--product", "EchoTop", "--spacing", 4)
    scans = sorted(simulate(SERIES).iterdir())
    assert list(data.time.values.astype("datetime64[s]").astype(str)) == [
        info(scan)["time"][:19] for scan in scans
    ]
    assert (data.Reflectivity.units, data.EchoTop.units, data.height.units) == ("dBZ", "km", "m")
    assert data.input_files.split() == [scan.name for scan in scans] and data.radars == "KTLX"
    assert "Simulated" in data.source and "squall export" in data.history
    assert data.Reflectivity_state.dtype == np.int8
    assert data.Reflectivity.encoding["zlib"]


@pytest.mark.parametrize(
    "arguments",
    [
        "--field REF --field VEL --field ZDR --field PHI --field RHO --field SHEAR --product VIL",
        "--product CompositeReflectivity --product EchoTop --product MESH "
        "--product RotationTrack --swath",
    ],
)
def test_the_ioos_checker_passes_it(simulate, tmp_path, arguments):
    path = tmp_path / "out.nc"
    words = [*arguments.split(), "--isotherms", "4,7", "--spacing", 8, REGION]
    squall("export", simulate(SERIES), "-o", path, *words)
    checker = Path(sys.executable).with_name("compliance-checker")
    done = subprocess.run([checker, "-t", "cf:1.8", "-c", "strict", path], capture_output=True)
    assert done.returncode == 0, done.stdout.decode()


def test_gdal_finds_the_cell_in_its_place_in_both_formats(simulate, export, tmp_path):
    scan = shutil.copy(simulate(CELL), tmp_path / "a & <b>")
    products = ["--product", "CompositeReflectivity", "--product", "VIL"]
    data = export(scan, *products).isel(time=0)
    squall("export", scan, *products, "-o", tmp_path / "out.tif")
    with rasterio.open(tmp_path / "out.tif") as tiff:
        assert tiff.crs.to_epsg() == 4326 and np.isnan(tiff.nodata)
        assert tiff.descriptions == ("CompositeReflectivity", "VIL")
        assert tiff.units == ("dBZ", "kg m-2") and tiff.tags()["input_files"] == "a & <b>"
        composite, vil = tiff.read()
        rows, columns = np.nonzero(composite > 40)
        found = [tiff.xy(rows.mean(), columns.mean())]
        assert tiff.xy(0, 0) == pytest.approx(
            (data.longitude.values[0], data.latitude.values[-1]), abs=1e-9
        )
    clear = data.VIL_state == 1
    np.testing.assert_allclose(vil[::-1], data.VIL.where(~clear, 0), atol=1e-4)
    assert set(composite[::-1][clear]) == {-32.5}
    with rasterio.open(f'NETCDF:"{tmp_path}/out.nc":CompositeReflectivity') as netcdf:
        assert netcdf.crs.to_epsg() == 4326
        rows, columns = np.nonzero(netcdf.read(1) * netcdf.scales[0] > 40)
        found.append(netcdf.xy(rows.mean(), columns.mean()))
    for longitude, latitude in found:
        assert (latitude, longitude) == pytest.approx(place(40, 25, 0)[:2], abs=0.002)


def test_a_region_may_cross_the_date_line(simulate, export, write):
    scan = write(simulate(CELL).read_bytes())
    data = export(scan, "--site", "KTLX=50,179.8,100", "--region=179,-179,49,51").isel(time=0)
    echo = (data.Reflectivity > 40).sum(["height", "latitude"])
    east = place(40, 25, 0, (50, 179.8))[1] + 360
    assert float((echo * data.longitude).sum() / echo.sum()) == pytest.approx(east, abs=0.01)


@pytest.mark.parametrize(
    "name, arguments, status, words",
    [
        ("a.nc", "--region=10,11,50,51", 1, "outside the data"),
        ("a.nc", "--region=-96,-98,35,36", 2, "is no region"),
        ("a.nc", "--region=35,36,-98,-96", 2, "west, east, south and north"),
        ("a.nc", "--field ZDR", 1, "no DifferentialReflectivity"),
        ("a.nc", "--product MESH", 2, "heights of 0 and -20"),
        ("a.nc", "--product MESH --isotherms 4000,7000", 2, "from 0 to 24 km"),
        ("a.nc", "--product MESH --isotherms 7,4", 2, "must lie above"),
        ("a.nc", "--product hail", 2, "EchoTop, VIL"),
        ("a.nc", "--spacing 0.001", 2, "limits are 0.1 and 100 km"),
        ("a.nc", "--spacing 0.1 --region=-130,-60,20,55", 1, "the limit is 2^34"),
        ("a.tif", "--field REF", 2, "holds products"),
        ("a.png", "", 2, "end in .nc or .tif"),
        ("no/a.nc", "", 1, "cannot write"),
    ],
)
def test_what_cannot_be_is_refused(simulate, tmp_path, name, arguments, status, words):
    done = squall(
        "export",
        simulate(f"{CELL} --format legacy"),
        "-o",
        tmp_path / name,
        *arguments.split(),
        status=status,
    )
    assert words in done.err and not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["out.nc", "out.tif"])
@pytest.mark.parametrize("room", [100, 300_000])
def test_a_full_disk_leaves_the_old_file(simulate, tmp_path, name, room):
    old = "CDF, old" if name == "out.nc" else "II, old"
    (tmp_path / name).write_text(old)
    arguments = [simulate(""), "-o", tmp_path / name, "--product", "VIL", "--product", "EchoTop"]
    said = refusal("export", *arguments, limits={resource.RLIMIT_FSIZE: room})
    assert f"{name}: cannot write: File too large" in said
    assert [path.read_text() for path in tmp_path.iterdir()] == [old]


@pytest.mark.parametrize("name", ["notes.nc", "notes.tif"])
def test_a_file_of_another_kind_is_not_overwritten(simulate, tmp_path, name):
    (tmp_path / name).write_text("notes")
    assert "will not be overwritten" in refusal("export", simulate(CELL), "-o", tmp_path / name)
    assert (tmp_path / name).read_text() == "notes"


def test_a_signal_leaves_no_file(simulate, tmp_path):
    region = f"--region={KTLX[1] - 5},{KTLX[1] + 5},{KTLX[0] - 4},{KTLX[0] + 4}"
    child = subprocess.Popen(
        [SQUALL, "export", simulate(""), "-o", tmp_path / "a.nc", "--spacing", "0.1", region]
    )
    wait_for(lambda: list(tmp_path.iterdir()))
    child.terminate()
    assert child.wait() == -signal.SIGTERM and not list(tmp_path.iterdir())
