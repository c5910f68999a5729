import os
from pathlib import Path

import pytest
import simulated
from bucket import Bucket
from command import squall
from level2 import Volume


@pytest.fixture(scope="session")
def real():
    """The folder of real Level II files."""
    if not os.environ.get("SQUALL_TEST_DATA"):
        pytest.skip("SQUALL_TEST_DATA is not set")
    return Path(os.environ["SQUALL_TEST_DATA"]) / "level2"


@pytest.fixture(scope="session")
def simulate():
    return simulated.simulate


SMALL = "--vcp 21 --cuts 6 --range 45 --cell 12,20 --cell -25,-5"


@pytest.fixture
def volume(simulate):
    """Two split cuts and two combined ones, in message 31, ready to be spoilt."""
    return Volume(simulate(f"{SMALL} --format plain").read_bytes())


@pytest.fixture
def legacy(simulate):
    """The same in message 1."""
    return Volume(simulate(f"{SMALL} --format legacy").read_bytes())


@pytest.fixture
def write(tmp_path):
    def run(content, name="scan"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return path

    return run


@pytest.fixture
def export(tmp_path):
    """Runs squall export, and opens what it wrote."""
    import xarray

    def run(*arguments):
        squall("export", *arguments, "-o", tmp_path / "out.nc")
        return xarray.load_dataset(tmp_path / "out.nc")

    return run


@pytest.fixture
def draw(tmp_path):
    """Runs squall plot or render, and returns the picture and what was printed."""
    import numpy as np
    from PIL import Image

    def run(command, *arguments):
        done = squall(command, *arguments, "-o", tmp_path / "out.png")
        return np.asarray(Image.open(tmp_path / "out.png")).astype(int), done.out

    return run


@pytest.fixture(scope="module")
def s3():
    bucket = Bucket()
    yield bucket
    bucket.server.stop()
