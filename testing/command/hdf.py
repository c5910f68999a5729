"""Writes small ODIM_H5 and CfRadial files, whose every gate has a known value."""

import h5py
import netCDF4
import numpy as np

SITE = 50.0, 5.0, 100.0
RAYS, GATES, SPACING_M = 360, 60, 500.0


def ring_codes():
    """No echo for 10 km, no data for the next 5, and then the code 144."""
    return np.tile(np.repeat(np.uint8([0, 255, 144]), [20, 10, GATES - 30]), (RAYS, 1))


def set_all(group, **attributes):
    for name, value in attributes.items():
        group.attrs[name] = np.bytes_(value) if isinstance(value, str) else value


def write_odim(
    path,
    tilts=(0.5, 1.5),
    quantities=("DBZH",),
    minute=0,
    source="NOD:xxabc",
    site=SITE,
    spoil=None,
):
    with h5py.File(path, "w") as file:
        set_all(file, Conventions="ODIM_H5/V2_2")
        kind = "PVOL" if len(tilts) > 1 else "SCAN"
        set_all(
            file.create_group("what"),
            object=kind,
            date="20240101",
            time=f"12{minute:02}00",
            source=source,
        )
        set_all(file.create_group("where"), lat=site[0], lon=site[1], height=site[2])
        set_all(file.create_group("how"), beamwV=0.9, NI=12.5)
        for i, tilt in enumerate(tilts):
            sweep = file.create_group(f"dataset{i + 1}")
            start, end = (f"12{minute:02}{20 * i + k:02}" for k in (0, 18))
            set_all(
                sweep.create_group("what"),
                product="SCAN",
                startdate="20240101",
                starttime=start,
                enddate="20240101",
                endtime=end,
            )
            set_all(
                sweep.create_group("where"),
                elangle=tilt,
                nrays=RAYS,
                nbins=GATES,
                rscale=SPACING_M,
                rstart=0.0,
                a1gate=0,
            )
            for k, quantity in enumerate(quantities):
                data = sweep.create_group(f"data{k + 1}")
                set_all(
                    data.create_group("what"),
                    quantity=quantity,
                    gain=0.5,
                    offset=-32.0,
                    undetect=0.0,
                    nodata=255.0,
                )
                data.create_dataset("data", data=ring_codes(), compression="gzip")
        if spoil:
            spoil(file)
    return path


def put(group, name, kind, dimensions, values, fill=None, **attributes):
    variable = group.createVariable(name, kind, dimensions, fill_value=fill)
    variable.set_auto_maskandscale(False)
    variable[...] = values
    variable.setncatts(attributes)
    return variable


def write_cfradial(path, tilts=(0.5, 1.5), form="NETCDF4", mode="azimuth_surveillance", spoil=None):
    """Its DBZ has no echo for 15 km, and then 40 dBZ."""
    with netCDF4.Dataset(path, "w", format=form) as file:
        file.instrument_name = "Test"
        for name, size in dict(
            time=RAYS * len(tilts), range=GATES, sweep=len(tilts), text=32
        ).items():
            file.createDimension(name, size)
        for name, value in zip(("latitude", "longitude", "altitude"), SITE, strict=True):
            put(file, name, "f8", (), value)
        put(
            file,
            "time",
            "f8",
            "time",
            np.arange(RAYS * len(tilts)) / 20,
            units="seconds since 2024-01-01T12:00:00Z",
        )
        put(file, "range", "f4", "range", (np.arange(GATES) + 0.5) * SPACING_M, units="meters")
        turning, fixed = np.tile(np.arange(RAYS) + 0.5, len(tilts)), np.repeat(tilts, RAYS)
        put(file, "azimuth", "f4", "time", fixed if mode == "rhi" else turning)
        put(file, "elevation", "f4", "time", turning / 2 if mode == "rhi" else fixed)
        put(file, "fixed_angle", "f4", "sweep", tilts)
        put(file, "sweep_start_ray_index", "i4", "sweep", RAYS * np.arange(len(tilts)))
        put(file, "sweep_end_ray_index", "i4", "sweep", RAYS * np.arange(len(tilts)) + RAYS - 1)
        put(
            file,
            "sweep_mode",
            "S1",
            ("sweep", "text"),
            [np.frombuffer(mode.encode().ljust(32, b"\0"), "S1")] * len(tilts),
        )
        dbz = np.tile(np.where(ring_codes() == 144, 4000, -32768), (len(tilts), 1))
        put(file, "DBZ", "i2", ("time", "range"), dbz, -32768, scale_factor=0.01, units="dBZ")
        if spoil:
            spoil(file)
    return path
