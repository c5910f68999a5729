"""The choice of back end. Runs with no card, and again with SQUALL_TEST_BACKEND set."""

import os

BACKEND = os.environ.get("SQUALL_TEST_BACKEND")
if not BACKEND:
    os.environ.update(CUDA_VISIBLE_DEVICES="", OCL_ICD_VENDORS="/dev/null")

from support import CELL, ViewTest, main, psnr, pv, simulate  # noqa: E402


class Backend(ViewTest):
    def show(self):
        display = pv.Show(pv.OpenDataFile(simulate(CELL)), self.view)
        pv.Show(pv.Sphere(Center=(36, 18, 20), Radius=9), self.view)
        self.look((40, -90, 60), (40, 25, 20))
        return display

    def without_a_card(self):
        display = self.show()
        pv.Render(self.view)
        self.assertIn(
            display.SMProxy.GetProperty("SquallBackendInUse").GetElement(0),
            ("avx512", "avx2", "neon", "portable"),
        )
        note = display.SMProxy.GetProperty("SquallBackendNote").GetElement(0)
        self.assertGreater(len(note), 10)
        display.SquallBackend = "CUDA"
        with self.says("CUDA cannot be used", note.split(", and ")[0]):
            pv.Render(self.view)

    def with_a_card(self):
        display = self.show()
        if BACKEND == "opencl":
            display.SquallBackend = "OpenCL"
        display.SquallDevice = int(os.environ.get("SQUALL_TEST_DEVICE", 0))
        on_card = self.shot()
        self.assertEqual(display.GetPropertyValue("SquallBackendInUse"), BACKEND)
        display.SquallBackend = "CPU"
        self.assertGreater(psnr(self.shot(), on_card), 45)
        self.assertNotEqual(display.GetPropertyValue("SquallBackendInUse"), BACKEND)

    test_the_back_end = with_a_card if BACKEND else without_a_card


main()
