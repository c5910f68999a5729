"""The programs of released/ were written against release 1.0, and must work unchanged."""

import os
import subprocess
from datetime import datetime
from pathlib import Path

from bucket import DIRECT, key_of
from command import SQUALL

RELEASED = Path(__file__).parent / "released"
CHECKOUT = Path(__file__).parents[2]
LIBRARIES = Path(SQUALL).parents[1] / "lib"


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_c_program(tmp_path):
    flags = ["-std=c11", "-D_POSIX_C_SOURCE=200809L", "-Wall", "-Wextra", "-Werror"]
    flags += ["-fstack-protector-all", *(f"-I{path}" for path in CHECKOUT.glob("*/include"))]
    linking = [f"-L{LIBRARIES}", f"-Wl,-rpath,{LIBRARIES}", "-lsquall", "-lm"]
    run(
        os.environ.get("CC", "cc"),
        *flags,
        RELEASED / "program_1.0.c",
        "-o",
        tmp_path / "program",
        *linking,
    )
    (tmp_path / "work").mkdir()
    run(tmp_path / "program", cwd=tmp_path / "work")


def test_the_shell_script(s3, tmp_path):
    s3.put(key_of("KTLX", datetime(2013, 5, 20, 20, 16, 43)))
    environment = {**DIRECT, "SQUALL": os.path.abspath(SQUALL)}
    run(RELEASED / "script_1.0.sh", s3.endpoint, cwd=tmp_path, env=environment)
