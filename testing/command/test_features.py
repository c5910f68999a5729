"""squall features, and the options that read a storm."""

import json

import pytest
from command import gate, place, refusal, sample, squall
from pyproj import Geod


def mesocyclones(*arguments):
    return json.loads(squall("features", "--json", *arguments).out)["mesocyclones"]


def km_from(found, latitude, longitude):
    return (
        Geod(ellps="WGS84").inv(found["longitude"], found["latitude"], longitude, latitude)[2] / 1e3
    )


@pytest.mark.parametrize(
    ("name", "where"),
    [("KTLX19990503_235621.gz", (35.239, -97.686)), ("KTLX19990504_001223.gz", (35.298, -97.583))],
)
def test_the_moore_mesocyclone_comes_first(real, name, where):
    found = mesocyclones(real / "storms" / name, "--site", "KTLX")
    assert km_from(found[0], *where) < 3
    assert found[0]["base_m"] < 1000 and found[0]["top_m"] > 6000
    strengths = [m["rotation_m_s"] for m in found]
    assert strengths == sorted(strengths, reverse=True)


def test_a_mesocyclone_at_the_edge_of_its_storm_is_kept(real):
    """The second supercell of that evening, near Anadarko."""
    found = mesocyclones(real / "storms" / "KTLX19990504_001223.gz")
    assert km_from(found[1], 35.15, -98.23) < 4 and found[1]["rotation_m_s"] > 20


def test_specks_that_a_tdwr_unfolded_wrongly_are_no_mesocyclones(real):
    found = mesocyclones(real / "tdwr" / "TDAL20191021021543V08.raw.gz")
    assert km_from(found[0], 32.91, -96.76) < 3 and found[0]["rotation_m_s"] > 30
    assert all(m["rotation_m_s"] < 20 for m in found if m["latitude"] > 32.98)


def test_clear_air_has_none(real):
    for path in (real / "modern").iterdir():
        assert mesocyclones(path) == []


def test_a_store_has_no_gates_to_search(simulate, tmp_path):
    squall(
        "build", simulate("--vcp 21 --cuts 4 --range 30 --cell 9,9"), "-o", tmp_path / "a.squall"
    )
    assert "a.squall: a store holds no gates" in refusal("features", tmp_path / "a.squall")


def test_a_fast_storm_is_unfolded_and_its_motion_taken_off(simulate):
    still, fast = (
        simulate(f"--vcp 21 --cuts 8 --range 60 --cell 40,0 --motion {m},0") for m in (0, 36)
    )
    points = [gate(90, km, 4.3) for km in (43, 44, 45)]  # the lowest tilts are not folded
    calm = sample(points, still, "--field", "Velocity")
    truth, nyquist = 36 + 1.5 * (3.8 - 5), 32  # the scene's wind at 3.8 km
    for field, value in (("Velocity", truth - 2 * nyquist), ("DealiasedVelocity", truth)):
        assert sample(points, fast, "--field", field) == pytest.approx([value] * 3, abs=1)
    relative = sample(
        points[1:], fast, "--field", "StormRelativeVelocity", "--storm-motion", "36,0"
    )
    assert relative == pytest.approx(calm[1:], abs=1)
    squall(
        "sample", fast, "--storm-motion", "300,0", status=2, stdin="latitude,longitude,height_m\n"
    )


def test_removing_clutter_empties_clear_air_and_makes_a_store_anew(real, tmp_path):
    path, store = real / "modern" / "KTLX20260209_162244_V06", tmp_path / "a.squall"
    points = [place(x, y, 600) for x in (-12, -8, 8, 12) for y in (-10, -5, 5, 10)]
    squall("build", path, "-o", store)
    assert sample(points, store).count("clear") < 6
    assert "1 replaced" in squall("build", path, "-o", store, "--remove-clutter").out
    assert sample(points, store).count("clear") > 13
