"""Plays events in the real application, built in or through pvserver."""

import os
import socket
import subprocess
import unittest
from pathlib import Path
from xml.etree import ElementTree

from support import VERSION

WINDOW = "pqClientMainWindow"
LAYOUT = "centralwidget/MultiViewWidget/CoreWidget/qt_tabwidget_stackedwidget/MultiViewWidget1"
SHELL = "pythonShellDock/pythonShell/consoleWidget"
# A test is an MPI job of its own, whose settings must not reach the programs that it starts.
WITH_PLUGIN = {
    key: value
    for key, value in os.environ.items()
    if not key.startswith(("OMPI_", "PMIX_", "ORTE_")) and not key.lower().endswith("_proxy")
}
WITH_PLUGIN["PV_PLUGIN_PATH"] = str(Path(os.environ["SQUALL_PLUGIN"]).parent)
WITH_PLUGIN["VTK_TESTING_IMAGE_COMPARE_METHOD"] = "LEGACY_VALID"
if VERSION >= (6, 0):  # Its Python Shell can deadlock on a warning of Qt's. See docs/install.md.
    WITH_PLUGIN["QT_LOGGING_RULES"] = "default.warning=false"
needs_display = unittest.skipUnless(os.environ.get("DISPLAY"), "there is no display, and no Xvfb")


class Script:
    def __init__(self):
        self.events = ElementTree.Element("pqevents")
        self.menu("menu_View", "Python Shell")

    def do(self, widget, command, arguments=""):
        path = f"{WINDOW}/{widget}"
        ElementTree.SubElement(
            self.events, "pqevent", object=path, command=command, arguments=arguments
        )

    def expect(self, widget, name, value):
        ElementTree.SubElement(
            self.events, "pqcheck", object=f"{WINDOW}/{widget}", property=name, arguments=value
        )

    def pause(self, seconds=0.1):
        self.do("menubar", "pause", str(round(1000 * seconds)))

    def menu(self, menu, item):
        self.do("menubar", "activate", menu)
        self.do(f"menubar/{menu}", "activate", item)

    def press(self, tool, on=True):
        self.do(f"SquallToolBar/{tool}", "set_boolean", str(on).lower())

    def mouse(self, command, x, y, button=1, frame="Frame.0"):
        """At fractions of a view, from its top left."""
        held = 0 if command == "mouseRelease" else button
        viewport = f"{LAYOUT}/Container/{frame}/CentralWidgetFrame/Viewport"
        self.do(viewport, command, f"({x},{y},{button},{held},0)")

    def python(self, line):
        self.do(SHELL, "executeCommand", line)

    def open(self, folder, *names):
        self.menu("menu_File", "actionFileOpen")
        self.do("FileOpenDialog", "filesSelected", f"{folder}/{';'.join(names)}")
        self.pause()
        self.do("propertiesDock/propertiesPanel/Accept", "activate")
        self.pause()

    def play(self, folder, remote=False):
        """Fails if an event or a check does, or if anything is reported."""
        ElementTree.ElementTree(self.events).write(folder / "events.xml", encoding="utf-8")
        commands = [["paraview", "--dr", f"--test-script={folder / 'events.xml'}", "--exit"]]
        if remote:
            with socket.socket() as probe:
                probe.bind(("127.0.0.1", 0))
                port = probe.getsockname()[1]
            commands[0].append(f"--url=csrc://localhost:{port}")
            commands.append(
                [
                    "pvserver",
                    "--dr",
                    "--reverse-connection",
                    "--client-host=localhost",
                    f"--server-port={port}",
                ]
            )
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        children = [
            subprocess.Popen(words, env=WITH_PLUGIN, cwd=folder, **options) for words in commands
        ]
        try:
            for child in children:
                # The server may have had to wait for the client.
                said = child.communicate(timeout=120)[0].rpartition("Client connected")[2]
                assert child.returncode == 0 and not any(
                    word in said for word in ("ERR", "WARN", "Error")
                ), said
        finally:
            for child in children:
                child.kill()
