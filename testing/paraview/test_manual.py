"""Runs the fenced code of the manual on simulated files, and checks its links and its reference."""

import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from support import HERE, SCRATCH, main, read_png, simulate

ROOT = HERE.parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SCENE = "--vcp 21 --cuts 6 --range 40 --cell 10,15 --time 2021-07-29T12:38:48Z"


def blocks(page, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S))


def furnish(folder):
    """With the files that the manual names."""
    folder.mkdir()
    (folder / "build").symlink_to(Path(os.environ["SQUALL"]).parents[1])
    shutil.copy(simulate(SCENE), folder / "KLOT20210729_123848_V06")
    shutil.copytree(simulate(f"{SCENE} --cuts 10 --volumes 2"), folder / "radar")
    (folder / "points.csv").write_text("latitude,longitude,height_m\n35.47,-97.17,1000\n")
    ball = 900 * (np.linalg.norm(np.indices((40, 40, 40)) - 20, axis=0) < 12)
    header = "NRRD0004\ntype: short\ndimension: 3\nsizes: 40 40 40\nendian: little\nencoding: raw"
    (folder / "scan.nrrd").write_bytes(f"{header}\n\n".encode() + ball.astype("<i2").tobytes())


class Manual(unittest.TestCase):
    def test_the_code_runs_and_draws(self):
        path = f"{Path(os.environ['SQUALL']).parent}:{os.environ['PATH']}"
        for page in PAGES:
            for language, runner in (("sh", ["sh", "-e"]), ("python", ["pvpython", "--dr"])):
                if not (code := blocks(page, language)):
                    continue
                with self.subTest(page.name):
                    furnish(folder := SCRATCH / f"{page.stem}_{language}")
                    (folder / "example.py").write_text(code)
                    done = subprocess.run(
                        [*runner, "./example.py"],
                        cwd=folder,
                        env={**os.environ, "PATH": path},
                        capture_output=True,
                        text=True,
                    )
                    self.assertEqual(done.returncode, 0, done.stderr)
                    self.assertNotRegex(done.stderr, "ERR|WARN")
                    for name in re.findall(r"\w+\.png", code):
                        first = min(folder.glob(name.replace(".png", "*.png")))  # of a series
                        self.assertGreater(read_png(first).std(axis=(0, 1)).max(), 3, name)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for name, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text()):
                target = page.parent / name
                self.assertTrue(target.exists(), f"{page.name}: {name}")
                if anchor:
                    headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
                    self.assertIn(anchor, [text.replace(" ", "-") for text in headings], page.name)

    def test_each_property_of_a_panel_has_a_tooltip_and_is_in_the_reference(self):
        reference = (ROOT / "docs" / "paraview.md").read_text()
        files = [ElementTree.parse(path) for path in (ROOT / "xml").iterdir()]

        def shown(pattern):
            found = [element for file in files for element in file.iterfind(pattern)]
            return [element for element in found if element.get("panel_visibility") != "never"]

        own = shown(".//*[@name][Documentation]")
        explained = {p.get("name") for p in own if p.findtext("Documentation", "").strip()}
        for exposed in shown(".//*[@exposed_name]"):
            self.assertIn(exposed.get("name"), explained)
            self.assertIn(f"`{exposed.get('exposed_name')}`", reference)
        for p in shown("*/SquallSceneProxy/*[Documentation]"):
            self.assertIn(f"`{p.get('name')}`", reference)
        for group in ("sources", "filters", "writers"):
            for p in shown(f"*[@name='{group}']/*/*[@command]"):
                if p.tag != "InputProperty" and not p.get("information_only"):
                    self.assertIsNotNone(p.find("Documentation"), p.get("name"))
                    self.assertIn(f"`{p.get('name')}`", reference)


main()
