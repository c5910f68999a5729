"""Runs the squall command, and places points by formulas that owe nothing to it."""

import json
import math
import os
import resource
import shutil
import subprocess
import time

from pyproj import Geod

SQUALL = os.environ["SQUALL"]
BACKEND = os.environ.get("SQUALL_TEST_BACKEND", "cpu")
DEVICE = os.environ.get("SQUALL_TEST_DEVICE")
# From NOAA's station list: latitude, longitude, and the antenna's height in metres.
KTLX = (35.333361, -97.277761, 389.5)
KINX = (36.175131, -95.564161, 228.3)


def squall(*arguments, status=0, stdin=b"", limits=None, timeout=300, **options):
    def restrict():
        for which, amount in limits.items():
            resource.setrlimit(which, (amount, amount))

    if arguments and arguments[0] in ("build", "sample", "render"):
        chosen = (
            arguments[arguments.index("--backend") + 1] if "--backend" in arguments else BACKEND
        )
        device = ("--device", DEVICE) if DEVICE and chosen == BACKEND else ()
        arguments = arguments[0], "--backend", BACKEND, *device, *arguments[1:]
    done = subprocess.run(
        [SQUALL, *map(str, arguments)],
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        capture_output=True,
        timeout=timeout,
        preexec_fn=restrict if limits else None,
        **options,
    )
    done.out, done.err = (text.decode(errors="replace") for text in (done.stdout, done.stderr))
    assert "the GPU has failed" not in done.err
    assert status is None or done.returncode == status, done.err
    return done


def info(*arguments, warning=None):
    """Expects silence, or else the given words on standard error."""
    done = squall("info", "--json", *arguments)
    assert warning in done.err if warning else done.err == ""
    return json.loads(done.out)


def refusal(*arguments, **options):
    done = squall(*arguments, status=1, **options)
    assert done.out == ""
    return done.err


def sample(points, *arguments):
    rows = "".join(f"{lat:.7f},{lon:.7f},{height:.2f}\n" for lat, lon, height in points)
    done = squall("sample", *arguments, stdin="latitude,longitude,height_m\n" + rows)
    values = [line.rsplit(",", 1)[1] for line in done.out.splitlines()[1:]]
    return [value if value in ("clear", "unknown") else float(value) for value in values]


def place(east_km, north_km, height_m, site=KTLX):
    azimuth, distance = math.atan2(east_km, north_km), math.hypot(east_km, north_km)
    lon, lat, _ = Geod(ellps="WGS84").fwd(site[1], site[0], math.degrees(azimuth), 1e3 * distance)
    return lat, lon, height_m


def gate(azimuth_deg, range_km, elevation_deg, site=KTLX):
    """On the 4/3 earth."""
    radius, e, a = 4 / 3 * 6371, math.radians(elevation_deg), math.radians(azimuth_deg)
    height = math.sqrt(range_km**2 + radius**2 + 2 * range_km * radius * math.sin(e)) - radius
    ground = radius * math.asin(range_km * math.cos(e) / (radius + height))
    return place(ground * math.sin(a), ground * math.cos(a), site[2] + 1e3 * height, site)


def is_echo(value):
    return isinstance(value, float)


def deliver(file, feed, name=None):
    """Puts a file into a watched folder all at once. Of a plain copy, watch may see a part."""
    shutil.copy(file, feed.parent / "whole").rename(feed / (name or file.name))


def wait_for(condition, seconds=120):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.02)
