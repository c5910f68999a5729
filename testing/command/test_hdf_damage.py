"""Spoilt ODIM_H5 and CfRadial files. This also runs against the build with sanitizers."""

import random

import h5py
import numpy as np
import pytest
from command import refusal, squall
from lengths import few_unless_long

from hdf import put, set_all, write_cfradial, write_odim

ODD = [
    0,
    -1,
    1e-30,
    1e30,
    -1e300,
    2**31,
    2**63 - 1,
    np.nan,
    np.inf,
    0.5,
    359,
    "",
    "x" * 5000,
    "99999999",
    "%s%n",
    np.bytes_(b"\xff\xfe"),
    np.zeros(0),
    np.zeros(360),
    np.full(360, np.nan),
    np.full(360, 1e300),
    np.ones((3, 3)),
    np.int8([1]),
]
MORE_OF_ODIM = [
    "astart",
    "startazA",
    "stopazA",
    "startelA",
    "stopelA",
    "startazT",
    "stopazT",
    "elangles",
    "azangles",
    "highprf",
    "lowprf",
    "wavelength",
    "startaz",
    "stopaz",
    "az_angle",
    "beamwidth",
]
MORE_OF_CFRADIAL = [
    "ray_n_gates",
    "ray_start_index",
    "ray_start_range",
    "ray_gate_spacing",
    "nyquist_velocity",
    "radar_beam_width_v",
    "platform_type",
]


def survives(folder):
    """Our own code neither crashes nor hangs, in the command or in its helper."""
    for command in ("info", "--json"), ("sample", "--max-age", "1e5"):
        done = squall(
            *command,
            folder,
            status=None,
            timeout=120,
            stdin="latitude,longitude,height_m\n50.2,5,400\n",
        )
        assert (
            done.returncode in (0, 1)
            and "squall-hdf" not in done.err
            and "Sanitizer" not in done.err
            and "runtime error" not in done.err
        ), done.err


def spoil_odim(file, chance):
    groups = [file]
    file.visititems(lambda _, item: groups.append(item) if isinstance(item, h5py.Group) else None)
    for group in chance.sample(groups, 3):
        name = chance.choice([*group.attrs, *group.attrs, *chance.sample(MORE_OF_ODIM, 3)])
        group.attrs[name] = chance.choice(ODD)
    if chance.random() < 0.3:
        del file["dataset1/data1/data"]
        shape = chance.choice([(), (0, 0), (5,), (1, 1), (360, 1), (2, 3, 4), (361, 60), (360, 60)])
        file["dataset1/data1"].create_dataset(
            "data", shape, chance.choice(["u1", "i8", "f2", "S4"])
        )


def spoil_cfradial(file, chance):
    file.createDimension("n_points", chance.choice([1, 43200]))
    file.createDimension("none", 0)
    put(file, "VEL", "i2", "n_points", 1)
    for _ in range(3):
        name, odd = chance.choice([*file.variables, *MORE_OF_CFRADIAL]), chance.choice(ODD)
        if name in file.variables and chance.random() < 0.5:
            attribute = chance.choice(
                ["units", "scale_factor", "add_offset", "missing_value", "_Undetect", "_Unsigned"]
            )
            file[name].setncattr(attribute, odd.ravel() if isinstance(odd, np.ndarray) else odd)
            continue
        dimensions = chance.choice(
            [
                (),
                "time",
                "time",
                "sweep",
                "none",
                ("time", "range"),
                ("sweep", "range"),
                ("sweep", "text", "range"),
            ]
        )
        if name in file.variables:
            dimensions = chance.choice([dimensions, file[name].dimensions])
            file.renameVariable(name, f"old{len(file.variables)}")
        put(file, name, "f8", dimensions, chance.choice([*ODD[:11], 60, 700]))


@pytest.mark.parametrize("seed", few_unless_long(15, range(60)))
def test_odd_attributes_and_dimensions(tmp_path, seed):
    chance = random.Random(seed)
    write_odim(
        tmp_path / "a.h5", quantities=("DBZH", "VRADH"), spoil=lambda f: spoil_odim(f, chance)
    )
    write_cfradial(
        tmp_path / "b.nc", form="NETCDF3_64BIT_DATA", spoil=lambda f: spoil_cfradial(f, chance)
    )
    survives(tmp_path)


@pytest.mark.parametrize(
    "write", [write_odim, write_cfradial, lambda path: write_cfradial(path, form="NETCDF3_CLASSIC")]
)
def test_cut_and_scrambled_files_get_an_error_that_names_them(tmp_path, write):
    whole, path, chance = (
        write(tmp_path / "whole").read_bytes(),
        tmp_path / "spoilt",
        random.Random(1),
    )
    for size in 8, 100, len(whole) // 2, len(whole) - 200:
        path.write_bytes(whole[:size])
        error = refusal("info", path)
        assert "spoilt" in error and "cut short" in error
    for _ in range(15):
        spoilt = bytearray(whole)
        for _ in range(4):
            spoilt[chance.randrange(8, min(len(whole), 8000))] = chance.randrange(256)
        path.write_bytes(spoilt)
        done = squall("info", path, status=None, timeout=60)
        assert done.returncode == 0 or (done.returncode == 1 and "spoilt" in done.err)


def test_absurd_dimensions_are_refused(tmp_path):
    def enlarge(file):
        del file["dataset1/data1/data"]
        file["dataset1/data1"].create_dataset("data", (10**6, 10**9), "u1", chunks=(1, 1000))

    def lengthen(file):
        file.createDimension("many", 10**9)
        file.renameVariable("azimuth", "old")
        file.createVariable("azimuth", "f4", "many", chunksizes=(1000,))

    for path in (
        write_odim(tmp_path / "a.h5", spoil=enlarge),
        write_cfradial(tmp_path / "a.nc", spoil=lengthen),
    ):
        assert "The limits are" in refusal("info", path, timeout=20)


def test_a_file_cannot_have_another_one_read(tmp_path):
    (tmp_path / "private").write_bytes(bytes([144]) * 360 * 60)

    def point_outside(file):
        del file["dataset1/data1/data"]
        file["dataset1/data1"].create_dataset(
            "data", (360, 60), "u1", external=[(str(tmp_path / "private"), 0, 360 * 60)]
        )

    assert "cannot be unpacked" in refusal(
        "info", write_odim(tmp_path / "a.h5", spoil=point_outside)
    )


@pytest.mark.parametrize(
    "change, words",
    [
        (dict(rscale=0.0), "1 m to 10 km"),
        (dict(elangle="low"), "no elevation"),
        (dict(nrays=7), "a sweep of 7 rays"),
    ],
)
def test_the_cause_is_named(tmp_path, change, words):
    path = write_odim(
        tmp_path / "a.h5", spoil=lambda file: set_all(file["dataset1/where"], **change)
    )
    assert words in refusal("info", path)
