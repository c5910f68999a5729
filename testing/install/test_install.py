"""Installs, moves the tree, hides the checkout, and runs the main job; also from the package."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest
from lengths import long
from PIL import Image

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ["SQUALL"]).parents[1]
CHECKOUT = HERE.parents[1]


def run(*command, **options):
    done = subprocess.run(
        [str(word) for word in command], capture_output=True, text=True, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def outside():
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def hidden(folder):
    """All of the folder, but for a conda environment that is in use inside it."""
    conda = Path(os.environ.get("CONDA_PREFIX", "/"))
    if folder not in conda.parents:
        return [folder]
    return [path for child in folder.iterdir() if child != conda for path in hidden(child)]


def assert_works(prefix, folder):
    private = ["unshare", "--mount", *["--map-root-user"] * (os.geteuid() != 0)]
    if subprocess.run([*private, "true"], capture_output=True).returncode != 0:
        pytest.skip("there are no mount namespaces, to hide the checkout")
    for script in (HERE / "use", HERE.parent / "paraview" / "with_display"):
        shutil.copy(script, folder)
    hide = 'for d; do [ ! -d "$d" ] || mount -t tmpfs none "$d"; done; ./with_display ./use "$0"'
    run(*private, "sh", "-ec", hide, prefix, BUILD / "lib", *hidden(CHECKOUT), cwd=folder)
    pictures = [*folder.glob("*.png"), *folder.glob("*.ppm")]
    assert len(pictures) == 3 + 2 * bool(os.environ.get("SQUALL_PLUGIN"))
    for path in pictures:
        rgb = np.asarray(Image.open(path).convert("RGB"))[:, :-100].astype(int)
        assert ((rgb[..., 0] > 150) & (rgb[..., 2] < 60)).sum() > 500, f"{path.name} has no storm"


def test_an_installed_tree_can_be_moved(outside):
    run("cmake", "--install", BUILD, "--prefix", outside / "first")
    prefix = (outside / "first").rename(outside / "second")
    assert_works(prefix, outside)

    plugin = os.environ.get("SQUALL_PLUGIN")
    assert (prefix / "lib/libsquall_gui.so").exists() == bool(plugin)
    exported = set(run("nm", "-D", "--defined-only", "-j", prefix / "lib/libsquall.so").split())
    headers = "".join(path.read_text() for path in (prefix / "include/squall").iterdir())
    assert exported == set(re.findall(r"SQUALL_API [^;(]*?\b(squall_\w+)\(", headers))
    for header in (prefix / "include/squall").iterdir():  # each by itself, in C and in C++
        for language in ("c", "c++"):
            run(
                os.environ.get("CC", "cc"),
                "-fsyntax-only",
                "-x",
                language,
                "-Wall",
                "-Werror",
                "-I",
                prefix / "include",
                header,
            )
    manual = (prefix / "share/man/man1/squall.1").read_text()
    assert '.SH "squall fetch"' in manual and r"\-\-remove\-clutter" in manual


@long
def test_the_package(outside):
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", outside, cwd=BUILD)
    prefix = outside / "root/usr"
    prefix.mkdir(parents=True)
    if package := next(outside.glob("squall_*.deb"), None):
        assert "libsqlite3" in run("dpkg-deb", "--field", package, "Depends")
        run("dpkg-deb", "--extract", package, outside / "root")
        assert (prefix / "bin/plugins/Squall.so").exists() == bool(os.environ.get("SQUALL_PLUGIN"))
    else:
        run("tar", "-xf", next(outside.glob("squall-*.tar.gz")), "-C", prefix)
    assert_works(prefix, outside)
