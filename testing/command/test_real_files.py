"""Real volumes, against what Py-ART and MetPy decode from them."""

import csv
import json
import statistics

import pytest
from command import gate, info, is_echo, refusal, sample, squall


def compare_sweep(ours, theirs):
    for key in ("cut", "time", "radials"):
        assert ours[key] == theirs[key]
    assert ours["elevation"] == pytest.approx(theirs["elevation"], abs=0.006)
    assert set(ours["moments"]) - {"CFP"} == set(theirs["moments"])
    for name, moment in theirs["moments"].items():
        for key, value in moment.items():
            exact = key not in ("mean", "max") or value is None
            assert ours["moments"][name][key] == (
                value if exact else pytest.approx(value, abs=2e-3)
            )


def test_every_entry_of_expected_json(real):
    expected = json.loads((real / "expected.json").read_text())
    assert len(expected) >= 48
    for name, theirs in expected.items():
        print(name)
        if not theirs["sweeps"]:
            assert f"{name}: the file holds no radials" in refusal("info", real / name)
            continue
        ours = json.loads(squall("info", "--json", real / name).out)
        assert (ours["site"], ours["vcp"]) == (theirs["site"], theirs["vcp"])
        for key in ("latitude", "longitude"):
            assert ours[key] == (theirs.get(key) and pytest.approx(theirs[key], abs=0.011))
        for pair in zip(ours["sweeps"], theirs["sweeps"], strict=True):
            compare_sweep(*pair)


def test_the_grid_meets_the_gates(real):
    with open(real / "KLOT20210729_gates.csv") as file:
        gates = [[float(cell) for cell in row.values()] for row in csv.DictReader(file)]
    values = sample([row[:3] for row in gates], real / "storms/KLOT20210729_123848_V06")
    assert all(map(is_echo, values))
    assert statistics.median(abs(v - row[3]) for v, row in zip(values, gates, strict=True)) < 3


@pytest.mark.parametrize(
    ("name", "field", "theirs", "sweep", "tolerance"),
    [
        ("storms/KLOT20210729_123848_V06", "Velocity", "velocity", 6, 0.6),
        ("storms/KLOT20210729_123848_V06", "SpectrumWidth", "spectrum_width", 6, 0.6),
        ("storms/KSRX20200805_154019_V06", "ZDR", "differential_reflectivity", 6, 0.5),
        ("storms/KSRX20200805_154019_V06", "PHI", "differential_phase", 6, 4),
        ("storms/KSRX20200805_154019_V06", "RHO", "cross_correlation_ratio", 6, 0.01),
        ("storms/KTLX19990503_235621.gz", "Reflectivity", "reflectivity", 4, 2),
        ("storms/KTLX19990503_235621.gz", "Velocity", "velocity", 4, 1),
        ("tdwr/TORD20230116_164221_V08", "Velocity", "velocity", 3, 1),
    ],
)
def test_each_field_meets_the_gates_that_py_art_reads(real, name, field, theirs, sweep, tolerance):
    import numpy as np
    import pyart

    site = info(real / name)
    site = (site["latitude"], site["longitude"], site["height_m"])
    radar = pyart.io.read_nexrad_archive(
        str(real / name), scans=[sweep], include_fields=[theirs, "reflectivity"]
    )
    data = radar.fields[theirs]["data"]
    strong = radar.fields["reflectivity"]["data"].filled(0) > 15  # weaker gates are mostly noise
    rays, bins = np.nonzero(~np.ma.getmaskarray(data) & strong & (radar.range["data"] > 15e3))
    chosen = list(zip(rays, bins, strict=True))[:: len(rays) // 500]
    azimuths, elevations, ranges = (
        x["data"] for x in (radar.azimuth, radar.elevation, radar.range)
    )
    points = [gate(azimuths[r], float(ranges[b]) / 1e3, elevations[r], site) for r, b in chosen]
    values = sample(points, real / name, "--field", field)
    errors = [abs(v - data[at]) for v, at in zip(values, chosen, strict=True) if is_echo(v)]
    assert len(errors) > 0.75 * len(chosen)
    assert statistics.median(errors) < tolerance


def test_split_cuts_and_sails_are_labelled(real):
    kinds = [s["kind"] for s in info(real / "storms/KLOT20210729_123848_V06")["sweeps"]]
    split, again = ["surveillance", "Doppler"], ["SAILS surveillance", "SAILS Doppler"]
    assert kinds == 3 * split + 4 * ["combined"] + 2 * again + 7 * ["combined"]


def test_tdwr_stands_where_the_station_list_says(real):
    for name, height_m in (
        ("TORD20230116_164221_V08", 226.8),
        ("TDAL20191021021543V08.raw.gz", 189.6),
    ):
        ours = json.loads(squall("info", "--json", real / "tdwr" / name).out)
        assert ours["height_m"] == pytest.approx(height_m, abs=3)


def test_an_unfinished_set_of_chunks_gives_what_has_come(real):
    ours = info(real / "chunks/KHDX_unfinished", warning="unfinished")
    assert sum(sweep["radials"] for sweep in ours["sweeps"]) == 16 * 120


def test_a_file_that_names_no_site_asks_for_one(real, tmp_path):
    path = real / "legacy/example_nexrad_archive_msg1.bz2"
    assert refusal("build", path, "-o", tmp_path / "a.squall") == (
        f"squall: {path}: this file names no radar site. "
        "Give one with --site, for example --site KLOT.\n"
    )
    squall("build", path, "-o", tmp_path / "a.squall", "--site", "klot")
    assert info(tmp_path / "a.squall")["sites"][0]["site"] == "KLOT"
