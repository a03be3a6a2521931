"""Plans that invite a wrong reading are read rightly, warned of in every run, or refused."""

import json
import math
import unittest

import pyproj
import shapely
from test_drawings import Importing, box, collection, drawing, feature, geometry, lines, on, rect


def hall():
    """200 m², with people in the west and an exit in the east."""
    document, space = drawing()
    box(space, "walkable", 0, 0, 20, 10)
    box(space, "sources", 1, 1, 4, 9)
    box(space, "exits", 19, 4, 20, 6)
    return document, space


def trace(space, layer, shape):
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        space.add_lwpolyline(ring.coords, **on(layer))


class Layers(Importing):
    def exits(self, document, *flags):
        self.load(document, *flags)
        return len(self.scenario["targets"])

    def test_a_block_is_hidden_as_autocad_hides_it(self):
        # Each row has the state of the block's layer, the layer of the exit within it, and what comes of them.
        for state, inner, exits, is_guess in [
            (None, "exits", 2, False),
            ("freeze", "exits", 1, False),
            ("off", "exits", 2, True),
            ("invisible", "exits", 1, False),
            ("flag", "exits", 1, False),
            ("name", "exits", 1, True),
            (None, "0", 2, False),
            ("freeze", "0", 1, True),
            ("off", "0", 1, True),
        ]:
            for is_nested in (False, True):
                with self.subTest(state=state, inner=inner, is_nested=is_nested):
                    document, space = hall()
                    name = "notes" if state == "name" else "exits B" if inner == "0" else "variant"
                    layer = document.layers.add(name)
                    if state in ("freeze", "off"):
                        getattr(layer, state)()
                    box(document.blocks.new("way out"), inner, 5, 0, 7, 1)
                    host = document.blocks.new("wing") if is_nested else space
                    host.add_blockref("way out", (0, 0), **on(name, invisible=int(state == "invisible")))
                    if is_nested:
                        space.add_blockref("wing", (0, 0))
                    self.assertEqual(self.exits(document, *["--layer", "variant=ignore"] * (state == "flag")), exits)
                    self.assertEqual(name in self.notes["guessed"], is_guess, self.notes)

    def test_a_hidden_layer_counts_only_if_it_is_alone_in_its_role_or_asked_for(self):
        document, space = hall()
        box(space, "exits B", 5, 0, 7, 1)
        box(space, "columns", 9, 4, 10, 5)
        document.layers.add("exits B").freeze()
        document.layers.add("columns").off()
        self.assertEqual((self.exits(document), self.floors[0].area), (1, 199))
        self.assertRegex(self.notes["guessed"], '(?s)"exits B".*left out.*"columns".*is used')
        self.assertEqual(self.exits(document, "--layer", "exits B=exits", "--layer", "columns=obstacles"), 2)
        self.assertEqual(self.notes["guessed"], "")

    def test_the_count_of_a_hidden_block_is_hidden_with_it(self):
        document, space = hall()
        document.layers.add("variant").freeze()
        document.blocks.new("tag").add_point((0, 0))
        space.add_text("count=7", **on("sources", insert=(2, 2)))
        space.add_blockref("tag", (0, 0), **on("variant")).add_attrib("N", "count=50", (2, 5), **on("sources"))
        self.load(document)
        self.assertEqual(self.scenario["sources"][0]["count"], 7)

    def test_lamps_and_foundations_are_neither_exits_nor_walls(self):
        document, space = hall()
        space.add_circle((6, 5), 0.15, **on("E-LITE-EXIT"))
        for layer in ("A-WALL-D", "A-WALL-CNTR", "A-ROOF-WALL"):
            box(space, layer, 10, 0, 10.2, 10)
        self.assertEqual((self.exits(document), self.floors[0].area, self.notes["guessed"]), (1, 200, ""))
        box(space, "S-STEM-WALL", 10, 0, 10.2, 10)
        self.assertEqual((self.load(document).area, self.notes["missing"]), (200, ""))
        self.assertIn("S-STEM-WALL", self.notes["guessed"])


class Entities(Importing):
    def test_each_style_of_hatch_fills_its_own_rings(self):
        for style, solid in [(0, 36 - 16 + 4 - 1), (1, 36 - 16), (2, 36)]:
            document, space = hall()
            hatch = space.add_hatch(**on("obstacles"))
            hatch.dxf.hatch_style = style
            for half in (1, 3, 0.5, 2):
                hatch.paths.add_polyline_path(rect(10 - half, 5 - half, 10 + half, 5 + half))
            self.assertAlmostEqual(self.load(document).area, 200 - solid)

    def test_a_multiline_is_open_where_both_faces_are_cut(self):
        for left, right, stretches in [
            ([0, 4, 6], [0, 4, 6], [(0, 4), (6, 8)]),
            ([0, 1, 2, 4, 6, 7], [0, 1, 2, 4, 6, 7], [(0, 1), (2, 4), (6, 7)]),
            ([1, 3, 5], [1, 3, 5], [(1, 4), (6, 8)]),
            ([0, 1, 1.2, 4, 6], [0, 4, 6], [(0, 4), (6, 8)]),
        ]:
            document, space = hall()
            wall = space.add_mline([(10, 0), (10, 8)], **on("walls", scale_factor=0.2, justification=1))
            wall.vertices[0].line_params = [(0.1, *left), (-0.1, *right)]
            solid = shapely.union_all([shapely.box(9.9, start, 10.1, end) for start, end in stretches])
            self.assert_same(self.load(document), shapely.box(0, 0, 20, 10) - solid, 1e-3)


class Units(Importing):
    def house(self, header, metres, size=(18, 12)):
        """Two rooms within walls of 0.15 m, with doors of 0.9 m."""
        document, space = drawing(units=header)
        (x, y), scale = size, 1 / metres
        inside = shapely.box(0, 0, x, y) - (shapely.box(4, 0, 4.15, y) - shapely.box(4, 2, 4.15, 2.9))
        walls = shapely.box(-0.15, -0.15, x + 0.15, y + 0.15) - inside
        trace(space, "A-WALL", shapely.affinity.scale(walls, scale, scale, origin=(0, 0)))
        space.add_arc((4 * scale, 2 * scale), 0.9 * scale, 90, 180, **on("A-DOOR"))
        space.add_line((x * scale, 2 * scale), (x * scale, 2.9 * scale), **on("exits"))
        box(space, "sources", *[value * scale for value in (1, 1, 3, 5)])
        return document, inside.area

    def test_doors_and_walls_tell_the_unit_whatever_the_header_says(self):
        units = {6: 1, 5: 0.01, 4: 0.001, 1: 0.0254, 2: 0.3048}
        for number, metres in units.items():
            for header in (0, *units):
                with self.subTest(drawn=number, header=header):
                    document, area = self.house(header, metres)
                    self.assertAlmostEqual(self.load(document).area, area, delta=0.1)
                    self.assertEqual("--unit" in self.notes["guessed"], header != number)

    def test_a_size_that_suits_several_units_is_refused_until_one_is_given(self):
        for header in (0, 4):
            document, space = drawing(units=header)
            box(space, "walkable", 0, 0, 720, 480)
            self.assertRegex(self.refusal(document), "inches.*--unit")
            self.assertEqual(self.passus("import", self.save(document), "--list-layers")[0], 0)
            self.assertAlmostEqual(self.load(document, "--unit", "in").area, 222.97, delta=0.01)
            self.assertEqual(self.notes["guessed"], "")

    def test_inches_in_the_header_of_a_bare_outline_may_be_millimetres(self):
        document, space = drawing(units=1)
        box(space, "walkable", 0, 0, 18_000, 12_000)
        self.load(document)
        self.assertIn("millimetres", self.notes["guessed"])

    def test_a_guess_is_a_warning_wherever_the_plan_is_used(self):
        self.load(self.house(4, 0.0254)[0])
        for plan in (self.out, self.folder / "plan.dxf"):
            self.assertIn("inches", json.dumps(self.passus("check", plan)[1]["warnings"]))
            _, summary = self.passus("run", plan, "--out", self.folder / "run")
            self.assertIn("inches", json.dumps(summary["warnings"]))
            self.assertIn("inches", (self.folder / "run" / "report.html").read_text(encoding="utf-8"))


class Rooms(Importing):
    def test_a_narrow_corridor_among_single_lines_is_floor(self):
        for width in (0.7, 1.2):
            for has_exit in (True, False):
                document, space = drawing()
                box(space, "walls", 0, 0, 12, 8 + width)
                for y in (4, 4 + width):
                    lines(space, "walls", [(0, y), (12, y)])
                box(space, "sources", 1, 1, 5, 3)
                if has_exit:
                    lines(space, "exits", [(12, 4), (12, 4 + width)])
                self.assertAlmostEqual(self.load(document).area, 12 * (8 + width), delta=0.1)
                self.assertIn("no way to an exit", self.notes["missing"])
                self.assertEqual("narrow space" in self.notes["guessed"], not has_exit)

    def test_a_narrow_room_has_walls_of_its_own_and_a_thick_wall_has_not(self):
        rooms = [shapely.box(0, 0, 12, 4), shapely.box(0, 4.2, 12, 5.2), shapely.box(0, 5.4, 12, 9)]
        document, space = drawing()
        trace(space, "walls", shapely.box(-0.2, -0.2, 12.2, 9.2) - shapely.union_all(rooms))
        self.assert_same(self.load(document), shapely.union_all(rooms))
        document, space = drawing()
        trace(space, "walls", shapely.box(-0.2, -0.2, 12.2, 9.2) - shapely.box(0, 0, 12, 9))
        box(space, "walls", 0, 4.2, 12, 5.2)
        self.assert_same(self.load(document), shapely.box(0, 0, 12, 9) - rooms[1])
        self.assertIn("narrow space", self.notes["guessed"])

    def test_a_source_round_a_core_leaves_it_solid(self):
        document, space = drawing()
        box(space, "walls", 0, 0, 20, 10)
        box(space, "walls", 8, 3, 12, 7)
        box(space, "sources", 7.6, 2.6, 12.4, 7.4)
        self.assertAlmostEqual(self.load(document).area, 184, delta=0.1)

    def test_a_strip_that_may_be_a_very_thick_wall_is_a_guess(self):
        document, space = drawing()
        box(space, "walls", 0, 0, 20, 10)
        box(space, "walls", -1.3, -1.3, 21.3, 11.3)
        self.load(document)
        self.assertIn("narrow space", self.notes["guessed"])

    def test_large_slabs_are_holes_only_as_a_guess_and_a_row_of_stalls_is_none(self):
        for rows in (1, 2):
            document, space = hall()
            for x in range(5, 17, 3):
                for y in range(2, 2 + 3 * rows, 3):
                    box(space, "walkable", x, y, x + 3, y + 3)
            self.load(document)
            self.assertEqual("adjoining" in self.notes["guessed"], rows == 2)

    def test_tiles_are_floor_however_they_are_drawn(self):
        def grid(space, layer, x0, y0, x1, y1, step):
            for index in range(math.ceil((x1 - x0) / step) + 1):
                lines(space, layer, [(min(x0 + index * step, x1), y) for y in (y0, y1)])
            for index in range(math.ceil((y1 - y0) / step) + 1):
                lines(space, layer, [(x, min(y0 + index * step, y1)) for x in (x0, x1)])

        def tiles(space, layer, joint):
            for x in range(6, 12):
                for y in range(2, 8):
                    box(space, layer, x, y, x + 1 - joint, y + 1 - joint)

        for index, (outline, pave) in enumerate(
            [
                ("walls", lambda space: grid(space, "walls", 0, 0, 20, 10, 1)),
                ("walls", lambda space: grid(space, "walls", 0, 0, 20, 10, 0.6)),
                ("walls", lambda space: grid(space, "walls", 6, 2, 12, 8, 0.5)),
                ("walls", lambda space: tiles(space, "walls", 0.01)),
                ("walkable", lambda space: tiles(space, "walkable", 0)),
                ("walkable", lambda space: tiles(space, "walkable", 0.01)),
                ("ignore", lambda space: grid(space, "walkable", 0, 0, 20, 10, 1)),
            ]
        ):
            with self.subTest(index):
                document, space = drawing()
                box(space, outline, 0, 0, 20, 10)
                pave(space)
                floor = self.load(document)
                self.assert_same(floor, shapely.box(0, 0, 20, 10))
                self.assertEqual(floor.geom_type, "Polygon")
        document, space = drawing()
        box(space, "walls", 0, 0, 20, 10)
        grid(space, "walls", 8, 0, 8.6, 6, 0.2)
        self.assert_same(self.load(document), shapely.box(0, 0, 20, 10) - shapely.box(8, 0, 8.6, 6))

    def test_no_exit_reaches_through_a_wall(self):
        for thickness in (0, 0.2):
            for index, draw in enumerate(
                [
                    lambda space: box(space, "exits", 10.3, 2, 12, 8),
                    lambda space: space.add_circle((10.6, 5), 0.2, **on("exits")),
                    lambda space: space.add_point((10.4, 5), **on("exits")),
                    lambda space: lines(space, "exits", [(10.5, 4), (10.5, 5)]),
                    lambda space: lines(space, "exits", [(10.3, 5), (11, 5)]),
                ]
            ):
                with self.subTest(index, thickness=thickness):
                    document, space = drawing()
                    box(space, "walls", 0, 0, 10, 10)
                    box(space, "walls", -thickness, -thickness, 10 + thickness, 10 + thickness)
                    draw(space)
                    self.load(document)
                    self.assertEqual(self.scenario.keys() & {"targets", "doors"}, set())
                    self.assertIn("behind a wall", self.notes["missing"])

    def test_an_exit_beside_a_thin_wall_stays_on_its_side(self):
        for draw in (
            lambda space: space.add_point((10.1, 5), **on("exits")),
            lambda space: box(space, "exits", 9.95, 4, 11, 6),
        ):
            document, space = drawing()
            box(space, "walls", 0, 0, 20, 10)
            lines(space, "walls", [(10, 0), (10, 10)])
            box(space, "sources", 1, 1, 4, 9)
            draw(space)
            self.load(document)
            self.assertGreater(geometry(self.scenario["targets"][0]["area"]).bounds[0], 9.999)
            self.assertIn("no way to an exit", self.notes["missing"])


class Systems(Importing):
    def site(self, epsg, longitude, latitude):
        """A hall of 200 m² on the ground, with its source and its exit."""
        local = f"+proj=aeqd +lon_0={longitude} +lat_0={latitude} +datum=WGS84"
        there = pyproj.Transformer.from_crs(local, epsg, always_xy=True)
        parts = {"walkable": (0, 0, 20, 10), "sources": (1, 1, 4, 9), "exits": (19, 4, 20, 6)}
        return [feature(shapely.Polygon(there.itransform(rect(*own))), role=role) for role, own in parts.items()]

    def test_any_system_gives_true_lengths_and_the_way_back(self):
        for epsg, *place in [
            (3395, 13.4, 52.5),
            (3857, 13.4, 52.5),
            (7844, 151.2, -33.9),
            (2263, -74, 40.7),
            (27700, -0.1, 51.5),
            (2056, 8.5, 47.4),
            (3035, -9.1, 38.7),
            (2048, 18.4, -33.9),
            (25833, 5.3, 60.4),
        ]:
            with self.subTest(epsg):
                content = collection(*self.site(epsg, *place), crs=f"EPSG:{epsg}")
                self.assertAlmostEqual(self.load(content, name="plan.geojson").length, 60, delta=0.005)
                self.assertEqual(self.notes["guessed"], "")
                self.passus("run", self.out, "--out", self.folder / "run", "--no-report", "--set", "duration=1")
                self.passus("convert", self.folder / "run", self.folder / "back.geojson")
                back = json.loads((self.folder / "back.geojson").read_text())["features"][0]["geometry"]
                *_, error = pyproj.Geod(ellps="WGS84").inv(*shapely.geometry.shape(back).bounds[:2], *place)
                self.assertLess(error, 3)

    def test_a_system_may_be_named_on_any_object_and_differ_between_them(self):
        def named(epsg):
            return {"crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{epsg}"}}}

        mercator, degrees, utm = (self.site(epsg, 13.4, 52.5) for epsg in (3857, 4326, 32633))
        nested = [{"type": "GeometryCollection", "geometries": [own["geometry"]], **named(3857)} for own in mercator]
        for content in [
            collection(*[own | named(3857) for own in mercator]),
            collection(*[own | {"geometry": own["geometry"] | named(3857)} for own in mercator], **named(4326)),
            collection(*[own | {"geometry": inner} for own, inner in zip(mercator, nested, strict=True)]),
            collection(mercator[0] | named(3857), degrees[1], utm[2] | named(32633)),
            collection(*mercator, crs={"type": "EPSG", "properties": {"code": 3857}}),
            collection(*mercator, crs={"type": "link", "properties": {"href": "https://epsg.io/3857.proj4"}}),
            collection(*mercator, spatialReference={"wkid": 102100}),
        ]:
            self.assertAlmostEqual(self.load(content, name="plan.geojson").area, 200, delta=0.02)
            self.assertEqual((self.notes["missing"], self.notes["guessed"]), ("", ""))

    def test_an_unknown_system_is_refused_unless_its_unit_is_given(self):
        room = shapely.box(1000, 2000, 1020, 2010)
        for name in ("EPSG:99999", "EPSG:4978", "SR-ORG:25832", "site grid"):
            content = collection(feature(room), crs={"type": "name", "properties": {"name": name}})
            self.assertIn(name, self.refusal(content, name="plan.geojson"))
            self.assertEqual(self.load(content, "--unit", "m", name="plan.geojson").area, 200)
        self.assertIn("99999", self.refusal(f"SRID=99999;{room.wkt}", name="plan.wkt"))

    def test_results_in_a_system_of_feet_are_in_feet(self):
        self.load(hall()[0])
        self.out.write_text(json.dumps(self.scenario | {"georeference": {"epsg": 2263, "offset": [300_000, 60_000]}}))
        self.passus("run", self.out, "--out", self.folder / "run", "--no-report")
        self.passus("convert", self.folder / "run", self.folder / "back.geojson")
        back = json.loads((self.folder / "back.geojson").read_text())["features"][0]["geometry"]
        self.assertAlmostEqual(shapely.geometry.shape(back).bounds[2], 300_020 * 3937 / 1200, delta=1e-3)


class Storeys(Importing):
    def test_files_stack_by_their_names_or_else_as_given(self):
        for names, expected in [
            ("basement first ground", {"basement": -3, "ground": 0, "first": 3}),
            ("A_1.OG A_EG A_UG A_DG", {"A_UG": -3, "A_EG": 0, "A_1.OG": 3, "A_DG": 6}),
            ("first ground mezzanine", {"ground": 0, "mezzanine": 3, "first": 6}),
            ("level-10 level-9", {"level-9": 0, "level-10": 3}),
            ("L2 L1 mezzanine B1", {"B1": -3, "L1": 0, "mezzanine": 3, "L2": 6}),
            ("first upper-ground lower-ground", {"lower-ground": -3, "upper-ground": 0, "first": 3}),
            ("P2 P1 ground", {"P2": 0, "P1": 3, "ground": 6}),
            ("10 2", {"2": 0, "10": 3}),
            ("stalls circle balcony", {"stalls": 0, "circle": 3, "balcony": 6}),
        ]:
            first, *others = [self.save(shapely.box(0, 0, 9, 9).wkt, f"{name}.wkt") for name in names.split()]
            self.load(first, *others)
            floors = [(floor["id"], floor["elevation"]) for floor in self.scenario["floors"]]
            self.assertEqual(floors, list(expected.items()))


if __name__ == "__main__":
    unittest.main()
