"""The everyday tools: tilts, cross-sections, export and column products."""

from collections.abc import Iterator

from harness import KLOT, SCRATCH, Row, build, measure, paraview, pyart_grid
from many_radars import relocated

PRODUCTS = ("CompositeReflectivity", "EchoTop", "VIL", "MESH", "RotationTrack")


def tools() -> Iterator[Row]:
    seconds = paraview("tools", KLOT["rain"])
    for name, what in (("tilt", "a change of tilt"), ("section", "a moved section, in both views")):
        detail = f"{seconds[name] * 1e3:.0f} ms; near frame {seconds['near'] * 1e3:.0f} ms"
        yield Row(f"tools: {what}, in frames", seconds[name] / seconds["near"], detail, at_most=1)


def export() -> Iterator[Row]:
    out = SCRATCH / "export.nc"
    for name, path in KLOT.items():
        # Both write 921 by 921 by 41 points, 500 m apart, round the radar.
        region = "--region=-90.851,-85.317,39.535,43.675"
        ours = sorted(
            measure("export", path, "-o", out, "--spacing", 0.5, region)[0] for _ in range(3)
        )[1]
        size = out.stat().st_size
        limits = [[0, 20e3], [-230e3, 230e3], [-230e3, 230e3]]
        theirs = sum(pyart_grid(out, [41, 921, 921], limits, None, path).values())
        detail = f"{ours:.2f} s, {size / 1e6:.0f} MB; "
        detail += f"Py-ART {theirs:.0f} s, {out.stat().st_size / 1e6:.0f} MB"
        yield Row(f"export, {name}: times faster", theirs / ours, detail, at_least=30)
    out.unlink()


def products() -> Iterator[Row]:
    store, out = SCRATCH / "relocated_shear.squall", SCRATCH / "export.nc"
    built, _ = build(store, *relocated(), "--field", "REF", "--field", "SHEAR")
    every = [word for name in PRODUCTS for word in ("--product", name)]
    seconds, peak_mb = measure(
        "export", store, "-o", out, *every, "--isotherms", "4,7", "--spacing", 1
    )
    detail = f"{seconds:.1f} s, {peak_mb:.0f} MB; build {built:.0f} s"
    yield Row("products, 160 relocated: over their build", seconds / built, detail, at_most=0.25)
    seconds, peak_mb = measure("export", store, "-o", out)
    detail = f"{seconds:.0f} s, a file of {out.stat().st_size / 1e6:.0f} MB"
    yield Row("products: their reflectivity at 1 km, peak MB", peak_mb, detail, at_most=1000)
    out.unlink()
    store.unlink()
