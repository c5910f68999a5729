import os
from pathlib import Path

import pytest
import simulated
from bucket import Bucket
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


@pytest.fixture(scope="module")
def s3():
    bucket = Bucket()
    yield bucket
    bucket.server.stop()
