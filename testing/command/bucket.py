"""moto's S3 server on loopback, with a bucket like the public archive's."""

import functools
import logging
import os

import simulated

BUCKET = "unidata-nexrad-level2"
DIRECT = {key: value for key, value in os.environ.items() if not key.lower().endswith("_proxy")}


def key_of(site, when, ending="_V06"):
    return f"{when:%Y/%m/%d}/{site}/{site}{when:%Y%m%d_%H%M%S}{ending}"


@functools.cache
def small_volume():
    return simulated.simulate("--vcp 21 --cuts 2 --range 10 --cell 3,3").read_bytes()


class Bucket:
    def __init__(self):
        from moto.core import DEFAULT_ACCOUNT_ID
        from moto.s3.models import get_canned_acl, s3_backends
        from moto.server import ThreadedMotoServer

        logging.getLogger("werkzeug").disabled = True
        self.server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
        self.server.start()
        self.endpoint = f"http://127.0.0.1:{self.server.get_host_and_port()[1]}"
        self.backend = s3_backends[DEFAULT_ACCOUNT_ID]["aws"]
        self.backend.reset()
        self.public = get_canned_acl("public-read")
        self.backend.create_bucket(BUCKET, "us-east-1").set_acl(self.public)

    def put(self, key, content=None):
        """Adds an object, which is a small simulated volume unless `content` is given."""
        content = small_volume() if content is None else content
        self.backend.put_object(BUCKET, key, content).set_acl(self.public)
