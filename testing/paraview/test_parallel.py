"""The same pictures built in, through pvserver, and on several ranks; and a live store."""

import importlib.util
import os
import shutil
import socket
import subprocess
import unittest

import numpy as np
from launcher import mpiexec
from lengths import few_unless_long, long
from support import (
    HERE,
    SCRATCH,
    ViewTest,
    main,
    output,
    psnr,
    pv,
    read_png,
    simulate,
    squall,
    text,
)

MPI = mpiexec() if importlib.util.find_spec("vtkmodules.vtkParallelMPI") else None
TIMEOUT = 150
SCENES = ("Volume", "Splats", "Hybrid", "Lit", "Scene", "Plan", "Product", "Filtered", "Store")
# Cells lie across the planes at which the ranks' regions meet, and one outside the image.
STORMS = "--vcp 21 --range 90 --cell 0,-24 --cell -16,20 --cell 24,0 --cell -62,30"
# This process is an MPI job of its own, whose settings must not reach the others.
CLEAN = {
    key: value
    for key, value in os.environ.items()
    if not key.startswith(("OMPI_", "PMIX_", "ORTE_"))
}


def start(*command, **options):
    return subprocess.Popen(
        [str(word) for word in command],
        env=CLEAN,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )


def ranks_can_exchange_geometry():
    """Not where VTK's XML reader is older than expat's deferred parsing: see docs/live.md."""
    stock = start(*MPI, "-n", 2, "pvbatch", "--dr", HERE / "stock_ranks.py")
    try:
        return "Error parsing XML" not in stock.communicate(timeout=TIMEOUT)[0]
    finally:
        stock.terminate()


class Parallel(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        if MPI and not ranks_can_exchange_geometry():
            print("This ParaView cannot move geometry between ranks, so the scenes have none.")
            CLEAN["SCENES_WITHOUT_GEOMETRY"] = "1"
        cls.data = SCRATCH / "data"
        cls.data.mkdir()
        shutil.copy(simulate(STORMS), cls.data / "scan")
        squall("build", cls.data / "scan", "-o", cls.data / "a.squall")
        cls.finish(start("pvpython", "--dr", HERE / "scenes.py", cls.data, SCRATCH / "alone"))

    @staticmethod
    def finish(*children):
        try:
            for child in children:
                said = child.communicate(timeout=TIMEOUT)[0]
                said = said.rpartition("Client connected")[2]  # the server may have had to wait
                assert child.returncode == 0 and "ERR" not in said and "WARN" not in said, said
        finally:
            for child in children:
                child.terminate()

    def compare(self, prefix):
        for scene in SCENES:
            with self.subTest(scene):
                shutil.copy(SCRATCH / f"{prefix}_{scene}.png", ".")  # to look at, after a failure
                ours, alone = (
                    read_png(SCRATCH / f"{name}_{scene}.png") for name in (prefix, "alone")
                )
                self.assertGreater(psnr(ours, alone), 40)
                off = np.abs(ours - alone).max(axis=2) > 24
                self.assertLess(off.sum(), 100, "a seam")

    @long
    @unittest.skipUnless(MPI, "this ParaView has no MPI")
    def test_three_ranks(self):
        """The next test has two."""
        script = HERE / "scenes.py", self.data, SCRATCH / "ranks"
        self.finish(start(*MPI, "-n", 3, "pvbatch", "--dr", *script))
        self.compare("ranks")

    def test_a_client_that_cannot_see_the_files(self):
        for launcher in few_unless_long(1, ([*MPI, "-n", 2], []) if MPI else ([],)):
            with socket.socket() as probe:
                probe.bind(("127.0.0.1", 0))
                port = probe.getsockname()[1]
            # "." is the data's folder for the server alone.
            client = start(
                "pvpython", "--dr", HERE / "scenes.py", ".", SCRATCH / "client", port, cwd=SCRATCH
            )
            server = start(
                *launcher,
                "pvserver",
                "--dr",
                "--reverse-connection",
                "--client-host=localhost",
                f"--server-port={port}",
                cwd=self.data,
            )
            self.finish(client, server)
            self.compare("client")


class Live(ViewTest):
    def test_the_view_follows_the_writer_and_keeps_its_camera(self):
        scans = sorted(
            os.scandir(simulate("--vcp 21 --range 60 --cell 0,30 --motion 25,0 --volumes 2")),
            key=str,
        )
        feed, store = SCRATCH / "feed", SCRATCH / "live.squall"
        feed.mkdir()
        shutil.copy(scans[0], feed)
        writer = start(
            os.environ["SQUALL"], "watch", feed, "-o", store, "--poll", 0.05, "--keep", 0
        )
        self.addCleanup(writer.communicate)
        self.addCleanup(writer.terminate)
        writer.stdout.readline()
        radar = pv.NEXRADReader(FileNames=[str(store)], Live=1, GridSpacing=8)
        pv.Show(radar, self.view)
        label = text(output(radar), "Label")
        shutil.copy(scans[1], SCRATCH / "next")
        os.rename(SCRATCH / "next", feed / "next")
        self.assertIn("1 removed", writer.stdout.readline())
        self.look_down()
        before = self.shot()  # of a step that the store no longer has
        radar.SMProxy.MarkModified(radar.SMProxy)  # as the application does
        self.assertLess(psnr(self.shot(), before), 35)
        self.assertGreater(text(output(radar), "Label"), label)
        self.assertEqual(list(self.view.CameraPosition), [0, 0, 500])


main()
