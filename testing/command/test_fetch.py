"""squall fetch, against moto's S3 server and a faulty one. Both are started here, on loopback."""

import gzip
import signal
import ssl
import subprocess
import threading
import time
from collections import Counter
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlparse
from xml.sax.saxutils import escape

import pytest
from bucket import DIRECT, key_of, small_volume
from command import SQUALL, squall, wait_for


def fetch(endpoint, folder, arguments, **options):
    assert urlparse(endpoint).hostname == "127.0.0.1"
    return squall(
        "fetch", "--endpoint", endpoint, "-o", folder, *arguments.split(), env=DIRECT, **options
    )


def names(folder):
    return sorted(path.name for path in folder.iterdir()) if folder.exists() else []


@pytest.fixture(scope="module")
def archive(s3):
    for minute in range(1100):  # to 18:19, so the next page has the end of the day
        s3.put(key_of("KTLX", datetime(2013, 5, 20) + timedelta(minutes=minute), "_V06_MDM"), b"x")
    for site in ("KTLX", "KINX", "KLOT"):
        for minutes in (0, 5, 220, 230):
            when = datetime(2013, 5, 20, 20, 16, 43) + timedelta(minutes=minutes)
            s3.put(key_of(site, when, "_V06.gz"))
    return s3


def test_the_volume_at_a_time_is_on_the_second_page(archive, tmp_path):
    fetch(archive.endpoint, tmp_path / "a/b", "--site ktlx --time 2013-05-20T20:17Z")
    assert names(tmp_path / "a/b") == ["KTLX20130520_201643_V06.gz"]
    assert next((tmp_path / "a/b").iterdir()).read_bytes() == small_volume()


def test_a_range_across_midnight_round_a_point_and_again(archive, tmp_path):
    arguments = "--near 35.7,-96.4 --radius 120 --from 2013-05-20T23:00Z --to 2013-05-21T01:00Z"
    assert "4 fetched, 0 already" in fetch(archive.endpoint, tmp_path, arguments).out
    assert [name[:17] for name in names(tmp_path)] == [
        f"{site}201305{when}" for site in ("KINX", "KTLX") for when in ("20_2356", "21_0006")
    ]
    (tmp_path / names(tmp_path)[0]).write_text("cut short")
    assert "1 fetched, 3 already" in fetch(archive.endpoint, tmp_path, arguments).out


def test_the_nearest_usable_volume(archive, tmp_path):
    noon = datetime(2020, 1, 3, 12)
    stub = small_volume()[: 28 + int.from_bytes(small_volume()[24:28])]  # the metadata alone
    contents = {
        0: stub,
        1: gzip.compress(stub),
        -2: b"garbage",
        4: small_volume(),
        -5: small_volume(),
    }
    for minutes, content in contents.items():
        archive.put(key_of("PAHG", noon + timedelta(minutes=minutes)), content)
    done = fetch(archive.endpoint, tmp_path, "--site AHG,KLOT --time 20200103_120000 --retries 0")
    assert names(tmp_path) == ["PAHG20200103_120400_V06"]
    assert done.err.count("no radials") == 2 and "not a NEXRAD" in done.err

    (tmp_path / names(tmp_path)[0]).write_bytes(bytes(len(small_volume())))
    arguments = "--site PAHG --from 2020-01-03T11:59Z --to 2020-01-03T13:00Z"
    assert "1 fetched, 0 already" in fetch(archive.endpoint, tmp_path, arguments).out
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [small_volume()]


def test_a_day_without_volumes(archive, tmp_path):
    for when in ("2013-05-25T12:00Z", "2013-05-20T10:00Z"):
        assert (
            "there is no volume of KTLX"
            in fetch(archive.endpoint, tmp_path / "a", f"--site KTLX --time {when}", status=1).err
        )
    assert names(tmp_path) == []


def test_the_latest_and_then_each_new_one(archive, tmp_path):
    now = datetime.now(UTC)
    for minutes in (50, 20):
        archive.put(key_of("KFDR", now - timedelta(minutes=minutes)))
    fetch(archive.endpoint, tmp_path, "--site KFDR")
    assert names(tmp_path) == [key_of("KFDR", now - timedelta(minutes=20))[16:]]
    command = [
        SQUALL,
        "fetch",
        "--endpoint",
        archive.endpoint,
        "-o",
        tmp_path,
        "--site",
        "KFDR",
        "--follow",
        "--poll",
        "0.1",
    ]
    with subprocess.Popen(command, env=DIRECT) as child:
        try:
            for count, minutes in ((2, 9), (3, 4)):
                archive.put(key_of("KFDR", now - timedelta(minutes=minutes)))
                wait_for(lambda count=count: len(list(tmp_path.glob("K*"))) == count)
        finally:
            child.send_signal(signal.SIGTERM)
    assert child.returncode == 0 and len(names(tmp_path)) == 3


DAY = "2013/05/20/KTLX/"
NAME = "KTLX20130520_201643_V06"
BODY = small_volume()
RANGE = "--site KTLX --from 2013-05-20T20:00Z --to 2013-05-20T21:00Z --timeout 1"


class Faulty(BaseHTTPRequestHandler):
    """Each request for a path gets the next of the server's faults for its kind."""

    def do_GET(self):
        query = parse_qs(urlparse(self.path).query)
        kind = "list" if "list-type" in query else "get"
        faults = self.server.faults.get(kind, [])
        turn = self.server.asked[kind]
        self.server.asked[kind] += 1
        fault = faults[turn] if turn < len(faults) else None
        rows = "".join(
            f"<Contents><Key>{escape(key)}</Key><Size>{len(BODY)}</Size></Contents>"
            for key in self.server.keys
        )
        more = (
            "<IsTruncated>true</IsTruncated><NextContinuationToken>&amp;x</NextContinuationToken>"
            * (fault == "more")
        )
        body = (
            f"<ListBucketResult>{rows}{more}</ListBucketResult>".encode()
            if kind == "list"
            else BODY
        )
        spoilt = {"long": body * 2, "html": b"<html>Log in</html>", "zeros": bytes(len(body))}
        body = {**spoilt, "cut": body[:-30]}.get(fault, body)
        self.send_response(fault if isinstance(fault, int) else 200)
        self.send_header("Content-Length", len(body))
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(body[: 50 if fault in ("stall", "drop") else None])
        time.sleep(4 if fault == "stall" else 0)

    def log_message(self, *_):
        pass


@pytest.fixture
def faulty():
    server = ThreadingHTTPServer(("127.0.0.1", 0), Faulty)
    server.asked, server.keys, server.faults = Counter(), [DAY + NAME], {}
    server.handle_error = lambda *_: None
    server.url = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()


def test_it_outlasts_refusals_a_stall_and_a_dropped_connection(faulty, tmp_path):
    faulty.faults = {"list": [503, "drop"], "get": [503, "stall", "drop"]}
    assert fetch(faulty.url, tmp_path, RANGE).err == ""
    assert (tmp_path / NAME).read_bytes() == BODY and faulty.asked == {"list": 3, "get": 4}


def test_it_asks_again_for_a_listing_that_breaks_off_and_for_garbage(faulty, tmp_path):
    faulty.faults = {"list": ["cut"], "get": ["zeros"]}
    assert "1 fetched" in fetch(faulty.url, tmp_path, RANGE).out
    assert (tmp_path / NAME).read_bytes() == BODY and faulty.asked == {"list": 2, "get": 2}


@pytest.mark.parametrize(
    ("faults", "cause"),
    [
        ({"get": ["drop"] * 9}, "remaining to read|bytes missing"),
        ({"get": ["long"]}, "too long"),
        ({"get": ["zeros"] * 9}, "starts with zeros"),
        ({"list": ["cut"] * 9}, "listing is cut short"),
        ({"get": [404]}, "status 404"),
        ({"get": [302]}, "status 302"),
        ({"list": [503] * 9}, "status 503"),
        ({"list": ["html"]}, "no S3 listing"),
        ({"list": ["more"] * 999}, "does not end"),
    ],
)
def test_a_lasting_fault_is_named_and_leaves_no_file(faulty, tmp_path, faults, cause):
    faulty.faults = faults
    said = fetch(faulty.url, tmp_path, RANGE + " --retries 1", status=1).err
    assert "KTLX" in said and any(words in said for words in cause.split("|"))
    assert names(tmp_path) == []


def test_no_key_leads_out_of_the_folder(faulty, tmp_path):
    faulty.keys += [
        f"{DAY}../../{NAME}",
        f"{DAY}{NAME}/../../x",
        f"{DAY}{NAME}..",
        f"{tmp_path}/{NAME}",
        f"{DAY}{NAME}?a",
        "x",
    ]
    assert fetch(faulty.url, tmp_path / "a/b", RANGE).err.count("unsafe key") == 6
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [tmp_path / "a/b" / NAME]


def test_a_certificate_that_nobody_vouches_for_is_refused(faulty, tmp_path):
    pem = tmp_path / "self.pem"
    request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1"]
    subprocess.run(
        [*request, "-keyout", pem, "-out", tmp_path / "crt"], check=True, capture_output=True
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "crt", pem)
    faulty.socket = context.wrap_socket(faulty.socket, server_side=True)
    assert (
        "certificate"
        in fetch(faulty.url.replace("http", "https"), tmp_path / "a", RANGE, status=1).err
    )
    assert not faulty.asked


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "--site NONE",
        "--near 0,0",
        "--site KTLX --latest --time 2013-05-20",
        "--site KTLX --from 2001-01-01 --to 2013-01-01",
    ],
)
def test_bad_usage_asks_nothing(faulty, tmp_path, arguments):
    fetch(faulty.url, tmp_path, arguments, status=2)
    assert not faulty.asked
