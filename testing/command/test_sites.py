"""Where a radar stands: retired and moved sites, wrong heights, given places, and the date line."""

import numpy as np
import pytest
from command import KTLX, info, place, sample, squall
from level2 import Volume
from PIL import Image
from stores import bricks


def where(*arguments, **options):
    found = info(*arguments, **options)
    return found["site"], found["latitude"], found["longitude"], found["height_m"]


@pytest.mark.parametrize(
    ("site", "year", "position"),
    [
        ("KJAN", 2001, (32.3178, -90.0800)),
        ("KRMX", 1997, (43.4678, -75.4580)),
        ("RKSG", 2001, (36.9597, 127.0183)),
        ("RKSG", 2024, (37.2076, 127.2856)),
    ],
)
def test_sites_have_dates(simulate, write, site, year, position):
    plan = f"--time {year}-02-25T03:00Z --cuts 2 --range 5 --format legacy"
    volume = Volume(simulate(plan).read_bytes())
    volume.header = volume.header[:20] + site.encode()
    inputs = [[write(volume.plain(), "header")]]
    volume.header = volume.header[:20] + bytes(4)
    inputs += [[write(volume.plain(), f"{site}{year}")], [write(volume.plain()), "--site", site]]
    for arguments in inputs:
        assert where(*arguments)[1:3] == pytest.approx(position, abs=1e-4)


@pytest.mark.parametrize(
    ("latitude", "ground", "height", "note"),
    [(KTLX[0], 0, 389.5, "height of 20 m"), (KTLX[0], 360, 380, None), (36, 0, 20, None)],
)
def test_a_height_that_is_far_off_at_the_tables_place(
    volume, write, latitude, ground, height, note
):
    for radial in volume.radials:
        radial.edit("RVOL", "ffhH", 8, latitude, KTLX[1], ground, 20)
    assert where(write(volume.plain()), warning=note)[3] == height


def test_the_real_files_with_wrong_heights(real):
    for site, feet in (("KTYX", 1960), ("KDOX", 164)):  # from NOAA's station list
        found = where(next(real.glob(f"northeast/{site}*")), warning="site table")
        assert found[3] == pytest.approx(feet * 0.3048, abs=0.1)


def test_any_place_can_be_given(volume, legacy, write, tmp_path):
    stated, placeless = write(volume.plain(), "a"), write(legacy.plain(), "b")
    assert where(placeless, "--site", "50.1, 8.6, 120") == ("KTLX", 50.1, 8.6, 120)
    assert where(stated, "--site", "50.1,8.6,120") == where(stated)
    assert where(stated, "--site", "ktlx=50.1,8.6,120") == ("KTLX", 50.1, 8.6, 120)
    assert where(stated, "--site", "KINX=50.1,8.6,120") == where(stated)
    legacy.header = legacy.header[:20] + bytes(4)
    nameless, store = write(legacy.plain(), "c"), tmp_path / "a.squall"
    assert where(nameless, "--site", "TLX")[0] == "KTLX"
    for site in ((50.1, 8.6, 390), (50.5, 8.6, 390)):  # a new place makes a new tree
        squall("build", nameless, "-o", store, "--site", "MINE={},{},{}".format(*site))
        assert sample([place(12, 20, 1000, site)], store) == [pytest.approx(55, abs=1)]
    for wrong in ("50.1,8.6", "95,8,0", "KTLX,KINX", "ALL"):
        assert "LAT,LON,HEIGHT_M" in squall("info", nameless, "--site", wrong, status=2).err


GUAM, KAUAI = (13.45583, 144.81111, 117.7), (21.89389, -159.5525, 103.6)


@pytest.fixture
def pacific(simulate):
    plan = "--layer --cell 20,20 --vcp 21 --cuts 6 --range 150"
    return [simulate(f"--site {site} {plan}") for site in ("PGUA", "PHKI")]


def test_a_mosaic_across_the_date_line(pacific, tmp_path):
    store = tmp_path / "a.squall"
    squall("build", *pacific, "-o", store)
    assert info(store)["longitude"] == pytest.approx((GUAM[1] + KAUAI[1] + 360) / 2, abs=1e-3)
    points = [place(20, 20, 900, site) for site in (GUAM, KAUAI)]
    assert sample(points, store) == pytest.approx([55, 55], abs=1)
    squall("merge", store, "-o", tmp_path / "b.squall")
    assert bricks(tmp_path / "b.squall") == bricks(store)


@pytest.mark.parametrize("frame", [[], ["--globe"]], ids=["map", "globe"])
@pytest.mark.parametrize("mode", ["volume", "splats"])
def test_both_sides_of_the_date_line_are_drawn(pacific, tmp_path, frame, mode):
    out, size = tmp_path / "a.png", ("--size", "400x200", "--background", "none")
    squall("render", *pacific, "-o", out, *size, "--mode", mode, "--tilt", 90, *frame)
    alpha = np.asarray(Image.open(out))[..., 3] > 5
    west, east = np.argwhere(alpha[:, :200]), np.argwhere(alpha[:, 200:])
    assert min(len(west), len(east)) > 40
    assert west[:, 0].mean() > east[:, 0].mean() + 15  # Guam is the farther south
