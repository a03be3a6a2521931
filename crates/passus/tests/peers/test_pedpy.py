"""PedPy reads what passus writes and measures the same in it; passus reads what h5py and pandas write."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import h5py
import numpy
import pandas
import pedpy
from numpy.testing import assert_allclose

FPS = 8
STEP = 3
# Around the column, and not convex.
AREA = "POLYGON ((4 3, 9.5 3, 9.5 6, 8 6, 8 4.6, 4 4.6, 4 3))"
LINE = [(10.15, 3.4), (10.15, 4.6)]
KEYS = ["id", "frame"]


class Peers(unittest.TestCase):
    @classmethod
    def passus(cls, *arguments):
        command = [os.environ["PASSUS"], *map(str, arguments), "--json"]
        return json.loads(subprocess.run(command, cwd=cls.folder, check=True, stdout=subprocess.PIPE).stdout)

    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.passus("new", "room", "--out", "room.json")
        cls.passus("run", "room.json", "--out", "run", "--set", "sources.0.count=50", "--no-report")
        for name in ["run.csv", "run.txt", "run.sqlite"]:
            cls.passus("convert", "run", name, "--fps", FPS)
        cls.rows = pandas.read_csv(cls.folder / "run.csv")
        cls.rows["frame"] = (cls.rows.t * FPS).round().astype(int)
        cls.data = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=cls.folder / "run.sqlite")
        cls.walls = pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=cls.folder / "run.sqlite")

    def measure(self, *flags):
        line = ",".join(str(value) for end in LINE for value in end)
        flags = ["--line", line, "--area", AREA, "--frame-step", STEP, "--individuals", *flags]
        self.passus("measure", "run.sqlite", "--out", "out", *flags)
        return [pandas.read_csv(self.folder / f"out/{name}.csv") for name in ["individuals", "areas", "crossings"]]

    def test_pedpy_loads_sqlite_text_and_vadere(self):
        self.passus("convert", "run", "run.traj")
        text = pedpy.load_trajectory_from_txt(trajectory_file=self.folder / "run.txt")
        steps = pedpy.load_trajectory_from_vadere(trajectory_file=self.folder / "run.traj", frame_rate=FPS)
        # PedPy drops the end of each last step in Vadere's format.
        for loaded, least in [(self.data, len(self.rows)), (text, len(self.rows)), (steps, 0.9 * len(self.rows))]:
            both = loaded.data.merge(self.rows, on=KEYS)
            self.assertEqual((loaded.frame_rate, len(both)), (FPS, len(loaded.data)))
            self.assertGreaterEqual(len(both), least)
            assert_allclose(both[["x_x", "y_x"]], both[["x_y", "y_y"]], atol=1e-9)
        self.assertAlmostEqual(self.walls.area, 80 + 0.3 * 1.2 + 4.7 * 8 - numpy.pi * 0.3**2, delta=0.01)

    def test_every_persons_figures_are_pedpys(self):
        ours, areas, crossings = self.measure()
        cells = pedpy.compute_individual_voronoi_polygons(traj_data=self.data, walkable_area=self.walls)
        border = pedpy.SpeedCalculation.BORDER_SINGLE_SIDED
        speeds = pedpy.compute_individual_speed(traj_data=self.data, frame_step=STEP, speed_calculation=border)
        both = ours.merge(cells, on=KEYS).merge(speeds, on=KEYS)
        self.assertEqual(len(both), len(self.rows))
        assert_allclose(both.voronoi_density_per_m2, both.density, rtol=1e-5)
        assert_allclose(both.speed_m_s, both.speed, atol=1e-6)

        # PedPy dates an acceleration at the last of its three frames, and passus at the middle one.
        changes = pedpy.compute_individual_acceleration(traj_data=self.data, frame_step=STEP)
        both = ours.merge(changes.assign(frame=changes.frame - STEP), on=KEYS)
        self.assertEqual(len(both), ours.acceleration_m_s2.count())
        assert_allclose(both.acceleration_m_s2, both.acceleration, atol=1e-6)

        area = pedpy.MeasurementArea(AREA.replace("8 6, 8 4.6, 4 4.6", "4 6"))
        notch = pedpy.MeasurementArea("POLYGON ((4 4.6, 8 4.6, 8 6, 4 6, 4 4.6))")
        people = [
            pedpy.compute_voronoi_density(individual_voronoi_data=cells, measurement_area=part)[0].density * part.area
            for part in [area, notch]
        ]
        assert_allclose(areas.voronoi_density_per_m2, (people[0] - people[1]) / (area.area - notch.area), atol=1e-6)

        _, theirs = pedpy.compute_n_t(traj_data=self.data, measurement_line=pedpy.MeasurementLine(LINE))
        frames = (crossings.t_s * FPS).round()
        self.assertEqual(dict(zip(crossings.id, frames, strict=True)), dict(zip(theirs.id, theirs.frame, strict=True)))

    def test_passages_between_two_lines_are_pedpys(self):
        random, frames = numpy.random.default_rng(5), numpy.arange(600)
        tracks = []
        for person in range(1, 21):
            (slow, quick), reach = random.uniform(0.01, 0.05, 2), random.uniform(1, 4)
            x = 2 + reach * numpy.sin(slow * frames + person) + numpy.sin(quick * frames)
            tracks.append(pandas.DataFrame({"id": person, "frame": frames, "x": x, "y": 0.1 * person}))
        rows = pandas.concat(tracks, ignore_index=True)
        rows.to_csv(self.folder / "pacing.csv", index=False)
        lines = ["--line", "0,0,0,4", "--line", "4,0,4,4"]
        self.passus("measure", "pacing.csv", "--fps", 10, "--unit", "m", *lines, "--out", "pacing")
        ours = pandas.read_csv(self.folder / "pacing/travel_times.csv").sort_values(["id", "start_s"])
        theirs, _ = pedpy.compute_frame_range_in_area(
            traj_data=pedpy.TrajectoryData(rows, frame_rate=10),
            measurement_line=pedpy.MeasurementLine([(0, 4), (0, 0)]),
            width=4,
        )
        theirs = theirs.sort_values(["id", "entering_frame"])
        self.assertGreater(ours.travel_time.value_counts().min(), 20)
        self.assertEqual(list(ours.id), list(theirs.id))
        # PedPy gives the first frame beyond each line.
        assert_allclose(numpy.ceil(10 * ours[["start_s", "end_s"]]), theirs[["entering_frame", "leaving_frame"]])

    def test_cut_off_cells_are_pedpys_with_a_round_disc(self):
        ours, *_ = self.measure("--voronoi-cutoff", 0.8)
        disc = pedpy.Cutoff(radius=0.8, quad_segments=32)
        cells = pedpy.compute_individual_voronoi_polygons(traj_data=self.data, walkable_area=self.walls, cut_off=disc)
        both = ours.merge(cells, on=KEYS)
        self.assertLess((both.voronoi_density_per_m2 / both.density - 1).abs().quantile(0.999), 0.003)

    def test_hdf5_and_parquet_of_other_programs_are_read(self):
        table = self.rows.sort_values(KEYS)
        types = [("frame", ">i4"), ("id", "<u2"), ("x", "<f8"), ("y", ">f8"), ("z", "<f4")]
        records = numpy.array(list(table[["frame", "id", "x", "y"]].assign(z=1.7).itertuples(index=False)), dtype=types)
        for name, options in [("plain.h5", {}), ("packed.h5", {"compression": "gzip", "shuffle": True})]:
            with h5py.File(self.folder / name, "w") as file:
                file.create_dataset("trajectory", data=records, **options).attrs["fps"] = FPS
                file.attrs["wkt_geometry"] = self.walls.polygon.wkt
            self.assertEqual(self.passus("measure", name, "--area", AREA)["warnings"], [])
        table[["y", "x", "t", "id"]].to_parquet(self.folder / "pandas.parquet")
        for name in ["plain.h5", "packed.h5", "pandas.parquet"]:
            self.passus("convert", name, "back.csv")
            back = pandas.read_csv(self.folder / "back.csv")
            pandas.testing.assert_frame_equal(back[["id", "t", "x", "y"]], self.rows[["id", "t", "x", "y"]])
