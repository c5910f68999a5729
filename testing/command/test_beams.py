"""Beams that were blanked or blocked, repeated passes, close tilts, and the kind of radar."""

import numpy as np
import pytest
from command import gate, info, is_echo, place, sample, squall
from level2 import Radial, Volume, dbz
from PIL import Image

# The storm is 40 km from KTLX, on the way to KINX, whose lowest beam passes 2.6 km over it.
CELL = "--centre KTLX --cell 34,21 --vcp 21"
CORE = [place(34, 21, height) for height in (2400, 2900, 3400)]


def in_sector(radial):
    azimuth = radial.azimuth if radial[15] == 31 else radial.get("H", 8) * 180 / 32768
    return 40 < azimuth < 78


@pytest.fixture
def neighbour(simulate):
    return simulate(f"{CELL} --site KINX --range 170")


@pytest.fixture
def near(simulate):
    return Volume(simulate(f"{CELL} --site KTLX --range 70 --format plain").read_bytes())


def silence(radials):
    for radial in filter(in_sector, radials):
        for name in ("DREF", "DVEL", "DZDR"):
            radial.set_gates(name, 0)


def test_spot_blanked_radials_are_unknown(near, simulate, neighbour, write):
    silence(near.radials)
    for radial in near.radials:
        radial.put("B", 28, 7 if in_sector(radial) else 6)
    legacy = Volume(simulate(f"{CELL} --site KTLX --range 70 --format legacy").read_bytes())
    for radial in legacy.radials:
        radial.put("H", 66, 7 if in_sector(radial) else 6)
    for volume in (near, legacy):
        path = write(volume.plain())
        assert sample([*CORE, place(-30, 0, 2000)], path) == [*3 * ["unknown"], "clear"]
        assert sample(CORE, path, neighbour) == pytest.approx(sample(CORE, neighbour), abs=0.5)


@pytest.mark.parametrize("merge", ["mean", "nearest", "maximum"])
@pytest.mark.parametrize("cuts", [range(1, 7), range(1, 12)], ids=["low tilts", "all tilts"])
def test_a_blocked_beam_does_not_erase_a_storm(near, neighbour, write, merge, cuts):
    silence(near.cut(*cuts))
    path = write(near.plain())
    assert sample(CORE[:1], path) == ["clear"]
    assert all(value > 50 for value in sample(CORE, path, neighbour, "--merge", merge))


def test_nor_its_other_fields_or_its_merged_store_or_its_gates(near, neighbour, write, tmp_path):
    silence(near.radials)
    path = write(near.plain())
    for field in ("VEL", "ZDR"):
        assert all(map(is_echo, sample(CORE, path, neighbour, "--field", field)))
    stores = [tmp_path / f"{i}.squall" for i in range(3)]
    for source, store in zip((path, neighbour), stores, strict=False):
        squall("build", source, "-o", store, "--time", "2024-05-06T22:03Z")
    squall("merge", *stores[:2], "-o", stores[2])
    assert all(value > 50 for value in sample(CORE, stores[2]))

    def red_pixels(*inputs):
        squall("render", *inputs, "-o", tmp_path / "a.png", "--mode", "splats", "--size", "99x99")
        rgb = np.asarray(Image.open(tmp_path / "a.png")).astype(int)
        return ((rgb[..., 0] > 100) & (rgb[..., 2] < 50)).sum()

    assert red_pixels(path, neighbour) == pytest.approx(red_pixels(neighbour), rel=0.25)


@pytest.mark.parametrize("when", [[], ["--time", "2024-05-06T22:00:20Z"]], ids=["own", "aligned"])
def test_doppler_passes_fill_each_others_folded_gates(volume, write, when):
    passes = [[Radial(radial) for radial in volume.cut(2)] for _ in range(3)]
    for index, radials in enumerate(passes):
        for radial in radials:
            seen = 80 + 40 * index  # gates; the rest are range folded
            radial.set_gates("DVEL", [129 - 2 * (index + 4)] * seen + [1] * (170 - seen))
            radial.put("B", 22, 2 + index)
            radial.put("I", 4, radial.get("I", 4) + 31000 * index)
    volume.radials = volume.cut(1) + sum(passes, [])
    points = [gate(100, km, 0.5) for km in (15, 27, 37)]
    for field in ("VEL", "DVEL"):
        found = sample(points, write(volume.plain()), "--field", field, *when)
        assert found == [-4, -5, -6]


@pytest.mark.parametrize("angles", [(0.35, 0.48), (0.3955, 0.4834), (0.4834, 0.3955)])
@pytest.mark.parametrize("when", [[], ["--time", "2024-05-06T22:01Z"]], ids=["own", "aligned"])
def test_close_tilts_stay_apart(simulate, write, angles, when):
    volume = Volume(
        simulate("--vcp 21 --cuts 4 --range 230 --cell 900,0 --format plain").read_bytes()
    )
    for radial in volume.radials:
        radial.put("f", 24, angles[radial.cut > 2])
        radial.set_gates("DREF", dbz(20 if angles[radial.cut > 2] < 0.45 else 50))
    path = write(volume.plain())
    assert [s["kind"] for s in info(path)["sweeps"]] == 2 * ["surveillance", "Doppler"]
    points = [gate(90, 200, 0.2), gate(90, 200, 0.65)]
    assert sample(points, path, *when) == pytest.approx([20, 50], abs=0.5)


def test_the_kind_of_radar_does_not_come_from_its_name(simulate, write):
    """The wind blows at 45 m/s, so the velocity is folded, at 32."""
    plan = "--layer --motion 45,0 --vcp 21 --cuts 6 --range 45 --format plain"
    volume, point = Volume(simulate(plan).read_bytes()), [gate(90, 30, 2.4)]
    for name, vcp, beam, velocity in ((b"TXYZ", 21, 0.95, 40), (b"KXYZ", 80, 0.55, 40 - 64)):
        for radial in volume.radials:
            radial.put("4s", 0, name)
            radial.edit("RVOL", "H", 40, vcp)
        volume.header = volume.header[:20] + name
        path = write(volume.plain())
        assert (info(path)["beam_width_deg"], info(path)["unfolds_velocity"]) == (beam, vcp == 80)
        assert sample(point, path, "--field", "DVEL") == [pytest.approx(velocity, abs=1.5)]
