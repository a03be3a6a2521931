"""Plans drawn with ezdxf, shapely and pyproj import with the areas that they were drawn with."""

import codecs
import itertools
import json
import math
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

import ezdxf
import ezdxf.path
import pyproj
import shapely
from ezdxf.addons import r12writer

PLANS = Path(__file__).resolve().parents[5] / "shared" / "plans"
LISTS = ("carried", "repaired", "approximated", "guessed", "ignored", "missing")


def rect(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def on(layer, **more):
    return {"dxfattribs": {"layer": layer, **more}}


def drawing(version="R2018", units=6):
    document = ezdxf.new(version, units=units)
    return document, document.modelspace()


def box(space, layer, *corners):
    return space.add_lwpolyline(rect(*corners), close=True, **on(layer))


def lines(space, layer, points):
    for start, end in itertools.pairwise(points):
        space.add_line(start, end, **on(layer))


def geometry(shape):
    return shapely.from_wkt(shape) if isinstance(shape, str) else shapely.Polygon(shape["polygon"])


def feature(shape, **properties):
    return {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members}, ensure_ascii=False)


class Importing(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.out = self.folder / "scenario.json"

    def passus(self, *arguments):
        done = subprocess.run([os.environ["PASSUS"], *map(str, arguments), "--json"], capture_output=True, check=False)
        self.assertIn(done.returncode, (0, 2), done.stdout + done.stderr)
        return done.returncode, json.loads(done.stdout)

    def save(self, content, name="plan.dxf", **options):
        if isinstance(content, Path):
            return content
        path = self.folder / name
        if isinstance(content, str | bytes):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        else:
            content.saveas(path, **options)
        return path

    def load(self, content, *flags, name="plan.dxf"):
        """The first floor. The whole scenario and the notes are kept."""
        self.out.unlink(missing_ok=True)
        code, report = self.passus("import", self.save(content, name), *flags, "--out", self.out)
        self.assertEqual(code, 0, report)
        self.notes = {key: "\n".join(report[key]) for key in LISTS}
        self.scenario = json.loads(self.out.read_text(encoding="utf-8"))
        self.floors = [geometry(floor["walkable"]) for floor in self.scenario["floors"]]
        return self.floors[0]

    def refusal(self, content, *flags, name="plan.dxf"):
        code, report = self.passus("import", self.save(content, name), *flags, "--out", self.out)
        self.assertEqual(code, 2, report)
        return json.dumps(report, ensure_ascii=False)

    def assert_same(self, floor, expected, within=0.1):
        self.assertLess(floor.symmetric_difference(expected).area, within)

    def assert_everybody_leaves(self, people):
        code, summary = self.passus("run", self.out, "--out", self.folder / "run", "--no-report", "--no-trajectories")
        self.assertEqual((code, summary.get("arrived")), (0, people), summary)
        return summary


class Entities(Importing):
    def test_curves_in_a_mirrored_plane_lie_where_ezdxf_puts_them(self):
        def fitted(space, attributes):
            points = [(0, 0), (6, -1), (9, 4), (4, 7), (-1, 4), (0, 0)]
            return space.add_cad_spline_control_frame(points, **attributes)

        corners = [(1, 0, 0.5), (8, 0, 0), (8, 5, -0.3), (1, 5, 0)]
        frame = [(0, 0), (9, 0), (9, 7), (0, 7), (0, 0)]
        for index, draw in enumerate(
            [
                lambda space, own: space.add_lwpolyline(corners, format="xyb", close=True, **own),
                lambda space, own: space.add_polyline2d(corners, format="xyb", close=True, **own),
                lambda space, own: space.add_circle((3, 1), 4, **own),
                lambda space, own: space.add_arc((3, 1), 4, 300, 200, **own),
                lambda space, own: space.add_ellipse((3, 1), (4, 3), 0.5, 0.3, 5.5, **own),
                lambda space, own: space.add_rational_spline(frame, [1, 3, 0.5, 2, 1], **own),
                lambda space, own: space.add_solid([(1, 0), (6, 0), (1, 4), (7, 5)], **own),
                fitted,
            ]
        ):
            with self.subTest(index):
                document, space = drawing()
                entity = draw(space, on("walkable", extrusion=(0, 0, -1)))
                curve = entity.construction_tool() if entity.dxftype() == "SPLINE" else ezdxf.path.make_path(entity)
                self.assert_same(self.load(document), shapely.Polygon([at.vec2 for at in curve.flattening(1e-4)]), 0.04)

    def test_a_spline_of_fit_points_follows_ezdxf(self):
        document, space = drawing()
        spline = space.add_spline([(0, 0), (6, -1), (9, 4), (4, 7), (-1, 4)], **on("walkable"))
        curve = ezdxf.math.fit_points_to_cad_cv(spline.fit_points)
        self.assert_same(self.load(document), shapely.Polygon([at.vec2 for at in curve.flattening(1e-4)]))
        self.assertIn("fit points", self.notes["approximated"])

    def test_hatches_keep_their_islands_and_edges(self):
        for anticlockwise in (True, False):
            document, space = drawing()
            hatch = space.add_hatch(**on("walkable"))
            hatch.set_pattern_fill("ANSI31")
            outer = hatch.paths.add_edge_path()
            outer.add_line((0, 0), (10, 0))
            outer.add_arc((10, 3), 3, -90, 90, ccw=anticlockwise)
            outer.add_spline(control_points=[(10, 6), (7, 6), (3, 6), (0, 6)], knot_values=[0] * 4 + [1] * 4)
            outer.add_ellipse((0, 3), (0, 3), 0.5, 0, 180, ccw=anticlockwise)
            hatch.paths.add_polyline_path([(4, 3, 1), (6, 3, 1)], flags=0)
            floor = self.load(document)
            self.assertAlmostEqual(floor.area, 60 + math.pi * (4.5 + 2.25 - 1), delta=0.03)
            self.assertAlmostEqual(floor.bounds[0], -1.5, delta=0.01)

    def test_nested_blocks_are_scaled_turned_mirrored_and_repeated(self):
        document, space = drawing()
        box(space, "walkable", -30, -30, 30, 30)
        corners = [(1, 1), (3, 1), (1, 2)]
        document.blocks.new("inner", base_point=(1, 0.5)).add_lwpolyline(corners, close=True)
        inner = document.blocks.new("outer").add_blockref("inner", (2, 1), {"xscale": -2, "rotation": 30})
        outer = space.add_blockref("outer", (4, -9), **on("Columns", yscale=1.5, rotation=70, extrusion=(0, 0, -1)))
        outer.grid(size=(2, 3), spacing=(7, 6))
        box(document.layout(), "Columns", 20, 20, 25, 25)
        holes = [
            shapely.Polygon([at.vec2 for at in (inner.matrix44() @ copy.matrix44()).transform_vertices(corners)])
            for copy in outer.multi_insert()
        ]
        self.assert_same(self.load(document), shapely.box(-30, -30, 30, 30) - shapely.union_all(holes), 1e-3)
        self.assertIn("paper space", self.notes["ignored"])

    def test_wide_polylines_and_multilines_are_walls(self):
        document, space = drawing()
        space.add_lwpolyline(rect(0, 0, 10, 6), close=True, **on("walls", const_width=0.4))
        self.assert_same(self.load(document), shapely.box(0.2, 0.2, 9.8, 5.8), 0.01)
        document, space = drawing()
        space.add_mline(rect(0, 0, 10, 6), close=True, **on("walls", scale_factor=0.4, justification=1))
        self.assert_same(self.load(document), shapely.box(0.2, 0.2, 9.8, 5.8), 0.01)

    def test_what_cannot_be_read_is_named(self):
        document, space = drawing()
        box(space, "walkable", 0, 0, 10, 6)
        space.add_region(**on("obstacles")).sab = b"body"
        document.add_xref_def("core.dwg", "core")
        space.add_blockref("core", (0, 0))
        box(space, "Planters", 1, 1, 2, 2)
        self.assertAlmostEqual(self.load(document).area, 60)
        self.assertIn("REGION", self.notes["missing"])
        self.assertIn('"core"', self.notes["missing"])
        self.assertIn("Planters", self.notes["missing"])


class Files(Importing):
    def test_every_way_of_saving_reads_the_same(self):
        def plan(version, encoding="cp1252"):
            document, space = drawing(version)
            document.encoding = encoding
            space.add_polyline2d(rect(0, 0, 10, 6), close=True, **on("Стены"))
            space.add_polyline2d(rect(2, 2, 4, 4), close=True, **on("STÜTZEN"))
            return document

        text = self.save(plan("R2018")).read_text(encoding="utf-8")
        files = [codecs.BOM_UTF8 + text.encode(), text.replace("\n", "\r\n").encode("utf-16"), text.encode("utf-16-be")]
        for version, form in itertools.product(["R12", "R2000", "R2018"], ["asc", "bin"]):
            files += [self.save(plan(version, page), fmt=form).read_bytes() for page in ("cp1252", "cp1251")]
        self.assertEqual({round(self.load(content, name="PLAN.DXF").area, 1) for content in files}, {56})

    def test_a_file_of_entities_alone_needs_no_header(self):
        with r12writer(self.folder / "bare.dxf") as writer:
            writer.add_polyline_2d(rect(0, 0, 20_000, 8000), closed=True, layer="walkable")
        self.assertAlmostEqual(self.load(self.folder / "bare.dxf").area, 160)
        self.assertIn("millimetres", self.notes["approximated"])

    def test_units_come_from_the_header_or_the_flag(self):
        for units, metres in [(1, 0.0254), (2, 0.3048), (4, 0.001), (5, 0.01)]:
            document, space = drawing(units=units)
            box(space, "walkable", 0, 0, 20 / metres, 8 / metres)
            self.assertAlmostEqual(self.load(document).area, 160)
            self.assertNotIn("implausible", self.notes["approximated"])
        self.assertAlmostEqual(self.load(document, "--unit", "MM").area, 1.6)
        self.assertIn("implausible", self.notes["approximated"])
        self.assertIn("furlong", self.refusal(document, "--unit", "furlong"))
        document, space = drawing()
        box(space, "walkable", 0, 0, 20_000, 8000)
        self.assertAlmostEqual(self.load(document).area, 160)
        self.assertIn("implausible", self.notes["approximated"])

    def test_unknown_layers_are_listed_until_they_are_mapped(self):
        document, space = drawing()
        box(space, "K-17", 0, 0, 10, 6)
        space.add_circle((5, 3), 1, **on("K-18"))
        self.assertRegex(self.refusal(document), "K-17.*1 LWPOLYLINE.*K-18.*1 CIRCLE")
        floor = self.load(document, "--layer", "k-17=walkable", "--layer", "K-*=obstacles")
        self.assertAlmostEqual(floor.area, 60 - math.pi, delta=0.01)
        self.assertIn("K-19", self.refusal(document, "--layer", "K-17=walkable", "--layer", "K-19=obstacles"))

    def test_floors_come_from_files_flags_or_names(self):
        document, space = drawing()
        box(space, "1.OG Umriss", 0, 0, 10, 5)
        box(space, "EG Umriss", 0, 0, 10, 6)
        box(space, "Stützen", 1, 1, 2, 2)
        for flags, expected in [
            (["--storey-height", "4"], [("level-0", 0, 59), ("level-1", 4, 49)]),
            (["--floor", "low=1.OG*", "--floor", "high=EG*"], [("low", 0, 49), ("high", 3, 59)]),
        ]:
            self.load(document, *flags)
            floors = zip(self.scenario["floors"], self.floors, strict=True)
            self.assertEqual([(own["id"], own["elevation"], round(area.area)) for own, area in floors], expected)
        self.load(shapely.box(0, 0, 9, 9).wkt, self.save(shapely.box(0, 0, 5, 5).wkt, "top.wkt"), name="base.wkt")
        self.assertEqual([floor.area for floor in self.floors], [81, 25])

    def test_limits_and_damage_are_refused_by_name(self):
        def nest(depth, copies, last=None):
            document, space = drawing()
            box(space, "walkable", 0, 0, 10, 6)
            space.add_blockref("b0", (0, 0))
            for level in range(depth):
                block = document.blocks.new(f"b{level}")
                for _ in range(copies):
                    block.add_blockref(f"b{level + 1}", (0, 0))
            block = document.blocks.new(f"b{depth}")
            return document, block.add_blockref(last, (0, 0)) if last else block.add_point((0, 0))

        self.assertIn("refers to itself", self.refusal(nest(2, 1, last="b1")[0]))
        self.assertIn("32 levels", self.refusal(nest(40, 1)[0]))
        self.assertIn("2 million entities", self.refusal(nest(20, 10)[0]))
        document, _ = nest(1, 1)
        whole = self.save(document).read_bytes()
        document.modelspace().add_blockref("b0", (0, 0)).grid(size=(30_000, 30_000), spacing=(1, 1))
        self.assertIn("2 million entities", self.refusal(document))
        self.assertIn("cut short", self.refusal(whole[: whole.index(b"LWPOLYLINE") + 11]))
        self.assertIn("DWG", self.refusal(b"AC1032\0\0\0", name="plan.dwg"))

    def test_200_000_entities(self):
        with r12writer(self.folder / "large.dxf") as writer:
            squares = [rect(x + 1, y + 1, x + 1.5, y + 1.5) for x in range(0, 500, 2) for y in range(0, 400, 2)]
            for ring in [rect(0, 0, 501, 401), *squares]:
                for start, end in itertools.pairwise(ring + ring[:1]):
                    writer.add_line(start, end, layer="walls")
        floor = self.load(self.folder / "large.dxf", "--unit", "m")
        self.assertAlmostEqual(floor.area, 501 * 401 - 50_000 * 0.501**2, delta=2)


class Walls(Importing):
    def sketch(self, space, shape, skip=lambda middle: False):
        """Each edge is a line of its own, whose ends are a few millimetres out."""
        noise = random.Random(1)
        for ring in shapely.get_rings(shapely.get_parts(shape)):
            for edge in itertools.pairwise(ring.coords):
                if not skip(shapely.LineString(edge)):
                    ends = [[value + noise.uniform(-0.004, 0.004) for value in end] for end in edge]
                    space.add_line(*ends, **on("A-WALL"))

    def test_single_lines_with_gaps_make_rooms(self):
        document, space = drawing()
        outline = shapely.Polygon([(0, 0), (20, 0), (20, 6), (12, 6), (12, 10), (0, 10)])
        self.sketch(space, outline)
        lines(space, "A-WALL", [(8, 0.006), (8, 4)])
        lines(space, "A-WALL", [(8, 5), (8, 10.03)])
        box(space, "sources", 1, 6, 7, 9)
        box(space, "exits", 19, 0, 20, 6)
        floor = self.load(document, "--people", "12")
        self.assert_same(floor, outline, 0.2)
        ways = [floor.contains(shapely.LineString([(7, y), (9, y)])) for y in (2, 4.5, 8)]
        self.assertEqual(ways, [False, True, False])
        self.assertIn("gaps", self.notes["repaired"])
        self.assert_everybody_leaves(12)

    def test_double_lines_with_doorways_to_the_outside(self):
        rooms = shapely.box(0, 0, 8, 10) | shapely.box(8.2, 0, 20, 10) | shapely.box(8, 4, 8.2, 5)
        expected = (rooms | shapely.box(20, 4, 20.3, 5.2)) - shapely.box(13, 4, 15, 6)
        for has_jambs, angle in [(True, 0), (False, 0), (True, 33)]:

            def turned(shape, angle=angle):
                return shapely.affinity.rotate(shape, angle, origin=(0, 0))

            document, space = drawing()
            walls = turned(shapely.box(-0.3, -0.3, 20.3, 10.3) - expected)
            self.sketch(space, walls, lambda edge, has_jambs=has_jambs: not has_jambs and edge.length < 0.4)
            space.add_arc((8, 4), 1, 90, 180, **on("A-DOOR"))
            space.add_lwpolyline(turned(shapely.box(1, 1, 7, 9)).exterior.coords, **on("sources"))
            space.add_line(*turned(shapely.LineString([(20, 3.9), (20, 5.3)])).coords, **on("exits"))
            self.assert_same(self.load(document, "--people", "40"), turned(expected), 0.3)
            self.assertIn("1 opening", self.notes["approximated"])
            (door,) = self.scenario["doors"]
            self.assertAlmostEqual(math.dist(door["from"], door["to"]), 1.2, delta=0.02)
            self.assertGreater(self.assert_everybody_leaves(40)["egress_time"], 39 / (1.3 * 1.2))

    def test_thick_walls_windows_and_door_blocks(self):
        document, space = drawing()
        box(space, "Wände", -1, -1, 21, 11)
        lines(space, "Wände", [(4, 0), (0, 0), (0, 10), (20, 10), (20, 0), (9, 0)])
        lines(space, "Fenster", [(4, 0), (9, 0)])
        box(space, "Wände", 10, 0, 10.2, 4)
        box(space, "Wände", 10, 5, 10.2, 10)
        swing = document.blocks.new("Tür 100")
        swing.add_arc((0, 0), 1, 90, 180)
        swing.add_line((0, 0), (-1, 0))
        space.add_blockref("Tür 100", (10, 4), **on("Wände"))
        floor = self.load(document)
        self.assertEqual(floor.geom_type, "Polygon")
        self.assertAlmostEqual(floor.area, 200 - 9 * 0.2, delta=0.1)

    def test_nobody_leaves_through_the_wall_beside_a_doorway(self):
        document, space = drawing()
        self.sketch(space, shapely.box(-0.3, -0.3, 20.3, 10.3) - shapely.box(0, 0, 20, 10) - shapely.box(20, 4, 21, 5))
        box(space, "exits", 19.96, 1, 22, 9)
        self.load(document)
        (door,) = self.scenario["doors"]
        self.assertAlmostEqual(math.dist(door["from"], door["to"]), 1, delta=0.02)
        self.assertNotIn("targets", self.scenario)

    def test_a_floor_behind_too_wide_an_opening_is_not_trusted(self):
        document, space = drawing()
        self.sketch(space, shapely.box(-0.3, -0.3, 40.3, 20.3) - shapely.box(0, 0, 40, 20) - shapely.box(10, -1, 25, 1))
        self.load(document)
        self.assertIn("over 12.8 m", self.notes["missing"])

    def test_a_corridor_that_is_open_at_both_ends(self):
        for width in (2, 5):
            document, space = drawing()
            for y in (0, width):
                space.add_line((0, y), (30, y), **on("walls"))
            self.assert_same(self.load(document), shapely.box(0, 0, 30, width))

    def test_faulty_outlines_are_mended(self):
        document, space = drawing()
        space.add_lwpolyline([(0, 0), (10, 10), (10, 0), (0, 10)], close=True, **on("walkable"))
        self.assertAlmostEqual(self.load(document).area, 50)
        self.assertIn("(5, 5)", self.notes["repaired"])
        document, space = drawing()
        space.add_lwpolyline(rect(0, 0, 10, 6), **on("walkable"))
        box(space, "walkable", 2, 2, 3, 3)
        box(space, "exits", 10.1, 2, 11, 4)
        box(space, "sources", 4, 1, 8, 5)
        space.add_text("count = 7", **on("sources", insert=(5, 2)))
        self.assertAlmostEqual(self.load(document).area, 59)
        self.assertIn("open outline", self.notes["repaired"])
        self.assert_everybody_leaves(7)


class Maps(Importing):
    def test_degrees_and_map_systems_give_true_areas(self):
        for west, south, epsg in [(6.4, 50.9, 4326), (179.9995, -16.8, 4326), (18, 69, 3857), (9, 50, 25832)]:
            corners = [((x + 180) % 360 - 180, y) for x, y in rect(west, south, west + 0.001, south + 0.0005)]
            area, _ = pyproj.Geod(ellps="WGS84").polygon_area_perimeter(*zip(*corners, strict=True))
            outline = shapely.Polygon(pyproj.Transformer.from_crs(4326, epsg, always_xy=True).itransform(corners))
            crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{epsg}"}}
            for content, name in [
                (collection(feature(outline), crs=None if epsg == 4326 else crs), "plan.geojson"),
                (f"SRID={epsg};{outline.wkt}", "plan.wkt"),
            ]:
                scale = 0.9996**2 if epsg == 25832 else 1
                self.assertAlmostEqual(self.load(content, name=name).area / area, scale, delta=1e-5)
                self.assertIn("epsg" if epsg == 25832 else "latitude", self.scenario["georeference"])

    def test_a_room_in_metres_is_not_taken_for_degrees(self):
        self.assertEqual(self.load(collection(feature(shapely.box(0, 0, 20, 10))), name="plan.geojson").area, 200)
        self.assertIn("metres", self.notes["approximated"])
        self.assertNotIn("georeference", self.scenario)
        self.assertIn("longitude first", self.refusal(shapely.box(35, 139, 35.001, 139.001).wkt, name="plan.wkt"))

    def test_properties_give_roles_floors_and_people(self):
        content = collection(
            feature(shapely.box(0, 0, 8, 8), role="walkable", level=1),
            feature(shapely.box(0, 0, 20, 10), Type="Walkable", level=0),
            feature(shapely.box(9, 0, 11, 3), building="kiosk", level=0),
            feature(shapely.LineString([(14, 0), (14, 5)]), barrier="fence", width=0.2, level=0),
            feature(shapely.box(19, 0, 20, 10), role="exit", name="Süd", level=0),
            feature(shapely.box(1, 1, 5, 9), role="sources", count=15, speed=1.1, level=0),
            feature(shapely.LineString([(1, 1), (5, 5)]), role="cable", level=0),
        )
        self.load(content.encode("cp1252"), name="plan.geojson")
        self.assertEqual([round(floor.area, 3) for floor in self.floors], [193, 64])
        self.assertEqual(self.scenario["sources"][0]["route"], ["Süd"])
        self.assertEqual(list(self.scenario["populations"].values()), [{"speed": 1.1}])
        self.assertIn("cable", self.notes["missing"])
        self.assert_everybody_leaves(15)

    def test_what_may_be_in_the_way_or_lead_nowhere_is_missing(self):
        content = collection(
            feature(shapely.box(0, 0, 40, 20), highway="pedestrian", level="0-1"),
            feature(shapely.box(5, 5, 9, 9), name="Bühne", level=0),
            feature(shapely.box(20, 5, 29, 9), building="yes", level=0),
            feature(shapely.Point(20, 7), entrance="service", level=0),
            feature(shapely.Point(40, 7), role="exit", width="1.2 m", level=0),
        )
        self.load(content, name="plan.geojson")
        self.assertRegex(self.notes["missing"], "(?s)polygons.*entrance:service")
        (door,) = self.scenario["doors"]
        self.assertEqual((round(math.dist(door["from"], door["to"]), 3), len(self.floors)), (1.2, 2))

    def test_results_go_back_to_where_the_plan_came_from(self):
        def placed(*corners):
            return shapely.box(*(origin + 1e-5 * value for origin, value in zip([6.4, 50.9] * 2, corners, strict=True)))

        square, source, goal = placed(0, 0, 30, 10), placed(1, 1, 8, 9), placed(28, 0, 30, 10)
        parts = feature(square), feature(source, role="source", count=5), feature(goal, role="exit", id="east")
        self.load(collection(*parts), name="plan.geojson")
        _, summary = self.passus("run", self.out, "--out", self.folder / "run", "--no-report")
        self.passus("convert", self.folder / "run", self.folder / "results.geojson")
        found = {}
        for own in json.loads((self.folder / "results.geojson").read_text())["features"]:
            found.setdefault(own["properties"]["role"], []).append((shapely.geometry.shape(own["geometry"]), own))
        ((walkable, own),) = found["walkable"]
        self.assertLess(walkable.hausdorff_distance(square), 1e-8)
        self.assertEqual(own["properties"]["egress_time"], summary["egress_time"])
        self.assertEqual([own["properties"]["arrived"] for _, own in found["exits"]], [5])
        ways = [way.intersects(source) and way.distance(goal) < 3e-6 for way, _ in found["trajectory"]]
        self.assertEqual(ways, [True] * 5)


@unittest.skipUnless(PLANS.is_dir(), "the folder ../shared/plans is absent")
class RealPlans(Importing):
    def test_the_festival_has_its_area_and_its_gates(self):
        (expected,) = shapely.from_wkt((PLANS / "festival.wkt").read_text()).geoms
        floor = self.load(PLANS / "festival.dxf")
        self.assert_same(floor, expected, 1)
        gates = [ring for ring in expected.interiors if ring.length < 10]
        self.assertEqual([floor.contains(shapely.Polygon(gate).representative_point()) for gate in gates], [False] * 78)

    def test_plans_with_people_run(self):
        for name, people in [("iso-corner", 20), ("iso-office", 13), ("gallery", 40)]:
            self.load(PLANS / f"{name}.dxf")
            self.assertEqual(self.notes["missing"], "")
            self.assert_everybody_leaves(people)
        self.assertEqual([len(source["route"]) for source in self.scenario["sources"]], [2, 2, 1, 2])


if __name__ == "__main__":
    unittest.main()
