"""Builds release 1.0 from the repository's history, as a peer."""

import shutil
import subprocess
from pathlib import Path

from harness import BUILD, HERE, PLUGIN

COMMIT = "68f1fe4"
SOURCE = BUILD / "release-1.0"


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL)


def build(target: str) -> Path:
    """Returns the folder of the build."""
    folder = SOURCE / "build"
    if not (folder / "build.ninja").exists():
        shutil.rmtree(SOURCE, ignore_errors=True)
        folder.mkdir(parents=True)
        run("git", "-C", BUILD.parent, "archive", COMMIT, "-o", folder / "source.tar")
        run("tar", "-xf", folder / "source.tar", "-C", SOURCE)
        options = ("-DSQUALL_CUDA=OFF", "-DSQUALL_MPI=OFF", "-Wno-deprecated", "-Wno-dev")
        run("cmake", "-S", SOURCE, "--preset", "release", *options)
    run("cmake", "--build", folder, "--target", target)
    return folder


def frames_program() -> Path:
    folder = build("squall_shared")
    headers = [f"-I{SOURCE / name}" for name in ("core", "core/include", "reader/include")]
    linking = (f"-L{folder / 'lib'}", f"-Wl,-rpath,{folder / 'lib'}", "-lsquall", "-lm")
    program = folder / "bench_frames"
    run("cc", "-O2", "-DRELEASE_1_0", *headers, HERE / "frames.c", "-o", program, *linking)
    return program


def plugin() -> Path:
    return build("Squall") / PLUGIN.relative_to(BUILD)
