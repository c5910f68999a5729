"""The radar's colours keep their meaning, and stay with the radar."""

from support import CELL, ViewTest, main, pv, simulate


def range_of(points):
    return [points[0], points[-4]]


def ranges_of(display):
    return range_of(display.LookupTable.RGBPoints), range_of(display.ScalarOpacityFunction.Points)


class Colors(ViewTest):
    def show_radar(self, fields=("REF", "VEL")):
        radar = pv.NEXRADReader(FileNames=[simulate(CELL)], GridSpacing=4, Fields=list(fields))
        return pv.Show(radar, self.view)

    def show_flow(self):
        """Its Velocity runs from 100 to 300."""
        box = pv.Wavelet(WholeExtent=[0, 2, 0, 2, 0, 2])
        flow = pv.Calculator(Input=box, Function="100 + 100 * coordsX", ResultArrayName="Velocity")
        display = pv.Show(flow, self.view)
        display.SetRepresentationType("Surface")
        pv.ColorBy(display, ("POINTS", "Velocity"))
        return display

    def test_color_by_and_a_trace_leave_the_scale(self):
        display = self.show_radar()
        for look in ("Classic", "Lit"):
            display.SquallLook = look
            for name, scale in (
                ("Velocity", [-40, 40]),
                ("Velocity", [-40, 40]),
                ("Reflectivity", [0, 80]),
            ):
                pv.ColorBy(display, ("POINTS", name))
                display.RescaleTransferFunctionToDataRange(True, False)
                self.assertEqual(ranges_of(display), (scale, scale))
                pv.Render(self.view)

    def test_a_rescaling_that_is_asked_for_happens(self):
        display = self.show_radar()
        pv.ColorBy(display, ("POINTS", "Velocity"))
        display.LookupTable.RescaleTransferFunction(-20, 20)
        self.assertEqual(ranges_of(display)[0], [-20, 20])
        display.RescaleTransferFunctionToDataRange(False, True)
        data = display.Input.PointData["Velocity"].GetRange()
        self.assert_close(ranges_of(display), [data, data], 1e-6)

    def assert_stock_colours(self, display):
        stock = pv.GetColorTransferFunction("Unused")
        self.assertEqual(list(display.LookupTable.RGBPoints)[1::4], list(stock.RGBPoints)[1::4])

    def assert_apart(self, radar, flow):
        for _ in range(2):
            self.assertEqual(ranges_of(radar), ([-40, 40], [-40, 40]))
            self.assertEqual(ranges_of(flow), ([100, 300], [100, 300]))
            self.assert_stock_colours(flow)
            for display in (flow, radar):
                pv.ColorBy(display, ("POINTS", "Velocity"))

    def test_other_data_after_the_radar_keeps_its_own_colours(self):
        radar = self.show_radar()
        pv.ColorBy(radar, ("POINTS", "Velocity"))
        self.assert_apart(radar, self.show_flow())

    def test_the_radar_after_other_data_gets_its_own_colours(self):
        flow = self.show_flow()
        radar = self.show_radar()
        pv.ColorBy(radar, ("POINTS", "Velocity"))
        self.assert_apart(radar, flow)

    def test_other_data_that_is_coloured_as_it_is_shown(self):
        radar = self.show_radar()
        pv.ColorBy(radar, ("POINTS", "Velocity"))
        ball = pv.Calculator(
            Input=pv.Sphere(), Function="200 + 200 * coordsZ", ResultArrayName="Velocity"
        )
        flow = pv.Show(ball, self.view)
        self.assertEqual(flow.ColorArrayName[1], "Velocity")
        self.assertEqual(ranges_of(radar), ([-40, 40], [-40, 40]))
        self.assertEqual(range_of(flow.LookupTable.RGBPoints), [100, 300])

    def test_a_name_that_no_radar_uses_stays_shared(self):
        self.show_radar(["REF"])
        flow = self.show_flow()
        self.assertEqual(flow.LookupTable, pv.GetColorTransferFunction("Velocity"))
        self.assertEqual(ranges_of(flow), ([100, 300], [100, 300]))
        self.assert_stock_colours(flow)


main()
