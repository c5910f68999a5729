"""The simulator's files, made once for all the tests of a build. Nothing may change them."""

import fcntl
import hashlib
import os
import shutil
import subprocess
from pathlib import Path


def simulate(arguments: str = "") -> Path:
    """The file or folder that `squall simulate` makes with these arguments."""
    command = Path(os.environ["SQUALL"])
    name = hashlib.sha256(arguments.encode()).hexdigest()[:16]
    folder = command.parents[1] / "testing" / "simulated" / name
    folder.parent.mkdir(parents=True, exist_ok=True)
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        done = folder / "done"
        if not done.exists() or done.stat().st_mtime < command.stat().st_mtime:
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            words = [str(command), "simulate", "-o", str(folder / "scan"), *arguments.split()]
            subprocess.run(words, check=True, stdout=subprocess.DEVNULL)
            done.touch()
    return folder / "scan"
