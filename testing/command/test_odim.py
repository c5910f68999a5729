"""ODIM_H5: real files against xradar, and written ones against their formulas."""

import gzip
import shutil
import tarfile

import numpy as np
import pytest
from command import gate, info, refusal, sample, squall

from hdf import GATES, RAYS, SITE, ring_codes, set_all, write_odim

MOMENTS = {"DBZH": "REF", "VRADH": "VEL", "VRAD": "VEL", "WRADH": "SW"}


def at(*ranges_km, azimuth=90):
    return [gate(azimuth, km, 0.5, SITE) for km in ranges_km]


def test_every_real_file_decodes_as_xradar_reads_it(real):
    import xradar

    paths = [p for p in (real.parent / "odim").rglob("*.h*") if "comp" not in p.name]
    assert len(paths) >= 20
    for path in paths:
        ours = info(path)
        tree = xradar.io.open_odim_datatree(path, mask_and_scale=False)
        theirs = [tree[f"sweep_{i}"].ds for i in range(len(ours["sweeps"]))]
        assert f"sweep_{len(theirs)}" not in tree
        assert [ours["latitude"], ours["height_m"]] == pytest.approx(
            [tree.ds.latitude.item(), tree.ds.altitude.item()]
        )
        for own, sweep in zip(ours["sweeps"], theirs, strict=True):
            assert own["elevation"] == pytest.approx(sweep.sweep_fixed_angle.item(), abs=1e-3)
            assert own["radials"] == sweep.azimuth.size
            assert abs(np.datetime64(own["time"][:-1]) - sweep.time.values.min()) < np.timedelta64(
                1, "s"
            )
            for name in set(MOMENTS) & set(sweep):
                codes, a, moment = (
                    sweep[name].values,
                    sweep[name].attrs,
                    own["moments"][MOMENTS[name]],
                )
                values = (
                    codes[(codes != a["_Undetect"]) & (codes != a["_FillValue"])]
                    * a["scale_factor"]
                    + a["add_offset"]
                )
                assert (moment["valid"], moment["first_gate_m"]) == (
                    values.size,
                    sweep.range.values[0],
                )
                if values.size:
                    assert [moment["mean"], moment["max"]] == pytest.approx(
                        [values.mean(), values.max()], abs=1e-3
                    )


@pytest.mark.parametrize(
    "folder, volumes, sweeps, moments",
    [("avesnes", 2, 5, {"REF", "VEL"}), ("helchteren", 2, 12, {"REF", "VEL"})],
)
def test_real_files_of_one_sweep_or_one_quantity_join(real, folder, volumes, sweeps, moments):
    found = info(real.parent / "odim" / folder)
    assert [len(volume["sweeps"]) for volume in found] == volumes * [sweeps]
    assert all(set(s["moments"]) == moments for volume in found for s in volume["sweeps"])
    assert len({volume["site"] for volume in found}) == 1


def test_without_a_stated_nyquist_velocity_it_comes_from_the_pulse_rate(real):
    path = next((real.parent / "odim" / "helchteren").glob("*vrad*"))
    assert info(path)["sweeps"][0]["nyquist_m_s"] == pytest.approx(0.05349 * 550 / 4, abs=1e-3)


def test_no_echo_no_data_and_echo_differ(tmp_path):
    path = write_odim(tmp_path / "a.h5")
    assert sample(at(6, 12.5, 22, 35), path) == ["clear", "unknown", 40, "unknown"]
    found = info(path)
    assert (found["site"], found["beam_width_deg"], found["sweeps"][0]["nyquist_m_s"]) == (
        "XXABC",
        0.9,
        12.5,
    )


def replace_data(file, numbers, **what):
    for sweep in ("dataset1", "dataset2"):
        del file[f"{sweep}/data1/data"]
        file[f"{sweep}/data1"].create_dataset(
            "data", data=numbers, chunks=(50, 25), shuffle=True, compression="gzip"
        )
        set_all(file[f"{sweep}/data1/what"], **what)


@pytest.mark.parametrize("kind", ["i1", "<u2", ">u2", ">i2", "i4", "f4", ">f4", "f8"])
def test_any_type_of_number(tmp_path, kind):
    numbers = np.choose(np.searchsorted([0, 144], ring_codes()), [3, 100, 7]).astype(kind)
    what = dict(gain=0.25, offset=15.0, undetect=3.0, nodata=7.0)
    path = write_odim(tmp_path / "a.h5", spoil=lambda file: replace_data(file, numbers, **what))
    assert sample(at(6, 12.5, 22), path) == ["clear", "unknown", 40]


def only_row_0(file):
    codes = np.zeros((RAYS, GATES), "u1")
    codes[[-2, -1, 0, 1, 2]] = 144
    replace_data(file, codes)


@pytest.mark.parametrize("how", ["arrays", "sequence", "astart"])
def test_the_rays_angles_come_from_the_file(tmp_path, how):
    starts = (np.arange(RAYS) + 89.5) % 360
    stops = (starts + 1) % 360
    attributes = {
        "arrays": dict(startazA=starts, stopazA=stops),
        "sequence": dict(azangles=",".join(f"{a}:{b}" for a, b in zip(starts, stops, strict=True))),
        "astart": dict(astart=89.5),
    }[how]

    def spoil(file):
        only_row_0(file)
        for sweep in ("dataset1", "dataset2"):
            set_all(file[sweep].create_group("how"), **attributes)
            set_all(file[f"{sweep}/where"], a1gate=123)

    path = write_odim(tmp_path / "a.h5", spoil=spoil)
    assert sample(at(25, azimuth=90) + at(25, azimuth=0), path) == [40, "clear"]


@pytest.mark.parametrize("version, rstart", [("2", 2.0), ("4", 2000.0)])
def test_the_unit_of_rstart_follows_the_version(tmp_path, version, rstart):
    def spoil(file):
        file.attrs["Conventions"] = f"ODIM_H5/V2_{version}"
        set_all(file["dataset1/where"], rstart=rstart)

    sweep = info(write_odim(tmp_path / "a.h5", spoil=spoil))["sweeps"][0]
    assert sweep["moments"]["REF"]["first_gate_m"] == 2250


def test_a_quality_array_is_a_variable_if_it_has_the_sweeps_rays(tmp_path):
    def add(file):
        for name, rays in ("quality1", RAYS), ("quality2", 1):
            group = file["dataset1"].create_group(name)
            set_all(group.create_group("what"), quantity=f"Q{rays}")
            group["data"] = np.ones((rays, GATES), "u1")

    found = info(write_odim(tmp_path / "a.h5", spoil=add))
    assert found["variables"] == {"DBZH": "Reflectivity", "Q360": None}


def test_a_vertical_sweep_is_listed_and_not_gridded(tmp_path):
    path = write_odim(tmp_path / "a.h5", tilts=(0.5, 90))
    assert [s["elevation"] for s in info(path)["sweeps"]] == [0.5, 90]
    assert sample([gate(0, 17, 90, SITE), *at(22)], path) == ["unknown", 40]


@pytest.mark.parametrize(
    "cycle", [(0.5, 1.5, 3, 6), (6, 3, 1.5, 0.5), (3, 1.5, 0.5, 8, 12), (0.5,)]
)
def test_sweep_files_make_a_volume_of_each_cycle(tmp_path, cycle):
    for minute, tilt in enumerate(3 * cycle):
        write_odim(tmp_path / f"{99 - minute}.h5", tilts=(tilt,), minute=minute)
    assert [[s["elevation"] for s in v["sweeps"]] for v in info(tmp_path)] == 3 * [list(cycle)]


def test_radars_with_one_name_or_none_stay_apart(tmp_path):
    for i, source in enumerate(["NOD:same", "NOD:same", "CMT:x", "CMT:y"]):
        write_odim(tmp_path / f"{i}.h5", source=source, site=(50 + i, 5, 100))
    assert [(v["site"], v["latitude"]) for v in info(tmp_path)] == [
        ("RADAR", 52),
        ("RADAR2", 53),
        ("SAME", 50),
        ("SAME2", 51),
    ]


def test_wrappers_and_copies(tmp_path):
    path = write_odim(tmp_path / "a.h5")
    expected = info(path)
    (tmp_path / "b.gz").write_bytes(gzip.compress(path.read_bytes()))
    with tarfile.open(tmp_path / "c.tgz", "w:gz") as archive:
        archive.add(tmp_path / "b.gz", "inner")
    assert info(tmp_path / "b.gz") == info(tmp_path / "c.tgz") == info(tmp_path) == expected


def test_a_mosaic_with_level_ii(tmp_path, simulate):
    site = 35.9, -97.3, 300
    path = write_odim(tmp_path / "a.h5", site=site)
    level2 = simulate("--vcp 21 --cuts 4 --range 45 --cell 12,20 --time 2024-01-01T12:00Z")
    points = [gate(0, 22, 0.5, site), gate(31, 23.3, 0.5)]
    assert sample(points, path, level2) == pytest.approx([40, 55], abs=1)


def test_the_belgian_mosaic_has_no_seam(real, export):
    """Where the nearest radar changes, neighbours differ no more than elsewhere."""
    folder = real.parent / "odim" / "belgium"
    dbz = export(folder, "--region", "3,6,50,51.5").Reflectivity.isel(time=0).sel(height=2000)
    sites = info(folder)
    distances = [
        np.hypot(dbz.latitude - s["latitude"], 0.63 * (dbz.longitude - s["longitude"]))
        for s in sites
    ]
    seam = np.diff(np.argmin(distances, axis=0), axis=1) != 0
    steps = np.abs(np.diff(dbz.values, axis=1))
    assert np.isfinite(steps[seam]).sum() > 50
    assert np.nanmean(steps[seam]) < 1.2 * np.nanmean(steps)


def test_a_watch_of_sweep_files_ends_equal_to_a_batch(real, tmp_path):
    from stores import bricks

    folder = tmp_path / "feed"
    folder.mkdir()
    for path in sorted((real.parent / "odim" / "avesnes").glob("*"), key=lambda p: p.name[-17:]):
        shutil.copy(path, folder)
        squall("watch", folder, "-o", tmp_path / "live.squall", "--once", "--interval", "5")
    squall("build", folder, "-o", tmp_path / "batch.squall", "--interval", "5")
    assert bricks(tmp_path / "live.squall") == bricks(tmp_path / "batch.squall")


def test_a_cartesian_product_is_named(real):
    assert "a Cartesian product" in refusal("info", real.parent / "odim" / "belgium.comp.hdf")
