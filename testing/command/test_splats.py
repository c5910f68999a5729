"""squall render --mode splats."""

import re

import numpy as np
import pytest
from command import KTLX, refusal, squall
from PIL import Image
from pyproj import Geod


@pytest.fixture
def render(tmp_path):
    def run(path, arguments):
        out = tmp_path / "splats.png"
        options = f"--mode splats --background none --parallel {arguments}".split()
        done = squall("render", path, "-o", out, *options)
        return np.asarray(Image.open(out)).astype(float), int(
            re.search(r"(\d+) splats", done.out)[1]
        )

    return run


def test_the_value_metric_keeps_the_moore_couplet(real, render):
    azimuth, _, metres = Geod(ellps="WGS84").inv(KTLX[1], KTLX[0], -97.686, 35.239)
    x, y = (metres / 1e3 * f(np.radians(azimuth)) for f in (np.sin, np.cos))
    view = f"--field Velocity --size 400x400 --look-at {x},{y},0 --camera {x},{y},100"

    def couplet(arguments):
        """The 8 km round it, as red less green, in which inbound and outbound have a sign each."""
        picture, count = render(real / "storms" / "KTLX19990503_235621.gz", f"{view} {arguments}")
        part = picture[170:230, 170:230]
        return (part[..., 0] - part[..., 1]) * part[..., 3] / 255, count

    truth, gates = couplet("--pixels 0")
    by_size, _ = couplet("--pixels 96")
    by_value, count = couplet("--pixels 96 --metric both --error 4")
    assert truth.min() < -60 and truth.max() > 60 and count < 0.5 * gates
    assert np.corrcoef(truth.ravel(), by_value.ravel())[0, 1] > 0.9
    assert np.ptp(by_value) > 0.75 * np.ptp(truth) and np.ptp(by_size) < 0.5 * np.ptp(truth)


def test_no_holes_or_rings_open_between_the_tilts(simulate, render):
    layer = simulate("--vcp 21 --layer --range 130")
    picture, _ = render(layer, "--size 300x300 --look-at 0,0,0 --camera 0,0,560")
    for line in (picture[150, 175:255, 3], picture[45:125, 150, 3]):  # from 25 to 105 km out
        trend = np.polyval(np.polyfit(range(80), line, 2), range(80))
        assert line.min() > 80 and np.abs(line - trend).max() < 0.1 * line.mean()


def test_paging_keeps_the_picture_and_a_failed_page_is_an_error(simulate, render, tmp_path):
    layer, view = simulate("--vcp 21 --layer --range 130"), "--size 200x200"
    assert np.array_equal(render(layer, view)[0], render(layer, f"{view} --memory 1")[0])
    arguments = ["render", layer, "-o", tmp_path / "no.png", "--mode", "splats", "--memory", 1]
    assert "/nowhere: cannot write" in refusal(*arguments, env={"TMPDIR": "/nowhere"})
    assert not (tmp_path / "no.png").exists()
