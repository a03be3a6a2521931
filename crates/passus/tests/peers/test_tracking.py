"""Tracking on frames that NumPy and Pillow make, on rendered ones, and its spline beside csaps."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import csaps
import numpy
import pandas
from numpy.testing import assert_allclose
from PIL import Image
from scipy.spatial.transform import Rotation

ROOT = Path(__file__).parents[4]
LENS = {"width": 160, "height": 120, "fx": 131, "fy": 131, "cx": 79.5, "cy": 59.5}
EPOCH = 1305031102


def frame(heads, scale=1000, sensor_x=0.0):
    """From 3.5 m straight above: the floor, a cupboard, and a ball of 0.1 m below each (x, y, top)."""
    column, row = numpy.meshgrid(numpy.arange(160), numpy.arange(120))
    rays = numpy.stack([(column - 79.5) / 131, -(row - 59.5) / 131, -numpy.ones(row.shape)], axis=-1)
    depth = numpy.where((column < 15) & (row < 15), 1.7, 3.5)
    for x, y, top in heads:
        centre = numpy.array([x - sensor_x, y, top - 0.1 - 3.5])
        a, b = (rays**2).sum(axis=-1), rays @ centre
        room = b**2 - a * (centre @ centre - 0.01)
        depth = numpy.where(room > 0, numpy.minimum(depth, (b - numpy.sqrt(numpy.abs(room))) / a), depth)
    return Image.fromarray((depth * scale).round().astype(numpy.uint16))


def walkers(time):
    """Two pass each other 0.35 m apart, and a child follows the first."""
    return [(time - 1.5, 0.2, 1.8), (3 - time, -0.15, 1.65), (time - 2.6, 0.2, 1.2)]


class Tracking(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def passus(self, *arguments, code=0):
        done = subprocess.run([os.environ["PASSUS"], *arguments, "--json"], cwd=self.folder, capture_output=True)
        self.assertEqual(done.returncode, code, done.stderr.decode())
        return json.loads(done.stdout)

    def record(self):
        """One sensor in TUM's layout, and one 1.5 m further with other times, another scale and a plain folder."""
        for name in ("tum/depth", "tum/rgb", "plain"):
            (self.folder / name).mkdir(parents=True)
        lines = ["# depth maps"]
        for time in numpy.arange(150) / 30:
            lines.append(f"{EPOCH + time:.6f} depth/{EPOCH + time:.6f}.png")
            frame(walkers(time), 5000).save(self.folder / "tum" / lines[-1].split()[1])
            frame(walkers(time + 0.013), sensor_x=1.5).save(
                self.folder / f"plain/d_{EPOCH * 1000 + round(1000 * time) + 13}.PNG"
            )
        (self.folder / "tum/depth.txt").write_text("\n".join(lines))
        Image.new("RGB", (160, 120)).save(self.folder / f"plain/c_{EPOCH * 1000 + 13}.png")
        sensors = [
            {"id": "a", "frames": "tum", "depth_scale": 5000, "pose": {"position": [0, 0, 3.5]}},
            {"id": "b", "frames": "plain", "depth_scale": 1000, "time_unit": "ms", "pose": {"position": [1.5, 0, 3.5]}},
        ]
        (self.folder / "rig.json").write_text(json.dumps({"sensors": [own | {"intrinsics": LENS} for own in sensors]}))

    def track(self, *settings, flags=(), code=0):
        settings = [word for setting in settings for word in ("--set", setting)]
        return self.passus("track", "rig.json", "--out", "out", *settings, *flags, code=code)

    def assert_walkers(self, count):
        rows = pandas.read_csv(self.folder / "out/trajectories.csv")
        self.assertEqual(rows["id"].nunique(), count)
        for _, own in rows.groupby("id"):
            x, y, top = min(walkers(own["t"]), key=lambda walker: abs(walker[2] - own["height"].iloc[0]))
            assert_allclose(own[["x", "y", "height"]], numpy.stack([x, y + 0 * x, top + 0 * x], axis=1), atol=0.02)
            assert_allclose(own["t"].diff()[1:], 0.1)
            self.assertGreater(own["x"].max() - own["x"].min(), 2.9)

    def test_people_are_followed_from_one_sensor_to_the_next_and_children_if_asked(self):
        self.record()
        tracked = self.track(flags=["--threads", "1"])
        self.assertEqual((tracked["start"], tracked["warnings"]), (EPOCH, []))
        self.assert_walkers(2)
        files = {file: file.read_bytes() for file in (self.folder / "out").iterdir()}
        self.track(flags=["--threads", "3"])
        self.assertEqual(files, {file: file.read_bytes() for file in files})
        for path in ("out", "out/trajectories.csv"):
            self.assertEqual(self.passus("measure", path, "--line", "1,-1,1,1")["lines"]["1"]["crossings"], 2)
        self.track("detection.min_height=1")
        self.assert_walkers(3)
        frame([], 5000).save(self.folder / "empty.png")
        self.track("sensors.0.background=empty.png")
        self.assert_walkers(2)

    def test_flawed_frames_are_counted_and_bridged(self):
        self.record()
        listed, plain = sorted((self.folder / "tum/depth").iterdir()), sorted((self.folder / "plain").glob("d_*"))
        listed[40].write_bytes(listed[40].read_bytes()[:200])
        for file in listed[41:47] + plain[100:103]:
            file.unlink()
        tracked = self.track()
        self.assertEqual(
            [[own[key] for key in ("frames", "damaged", "missing")] for own in tracked["sensors"]],
            [[143, 1, 6], [147, 0, 3]],
        )
        self.assertIn(f"1 frame skipped as damaged, beginning with depth/{listed[40].name}", tracked["warnings"][0])
        self.assertEqual(len(tracked["warnings"]), 3)
        self.assert_walkers(2)

    def test_a_list_reads_the_same_in_any_encoding_and_with_any_separator(self):
        self.record()
        file, wanted = self.folder / "tum/depth.txt", self.track()
        text = file.read_text().removeprefix("# depth maps")
        with_commas = re.sub(r"^(\d+)\.(\d+) ", r"\1,\2;", text, flags=re.MULTILINE)
        for other in (
            text.replace(" ", "\t").upper().replace("/", "\\"),
            "time,file" + text.replace(" ", ","),
            with_commas,
        ):
            file.write_text(other, encoding="utf-16", newline="\r\n")
            self.assertEqual(self.track(), wanted)

    def test_a_wrong_scale_or_pose_is_named(self):
        self.record()
        wrong = {
            "sensors.0.depth_scale=1000": 'depth scale is wrong.*"depth_scale" of 5000 fits',
            "sensors.1.depth_scale=5000": 'depth scale is wrong.*"depth_scale" of 1000 fits',
            "sensors.1.pose.position.2=4.1": "height or its depth scale is wrong: the floor lies 3.50 m below",
            "sensors.0.pose.tilt=100": "pose sees no floor",
            "sensors.0.pose.quaternion=[0,0,0,1]": "pose sees no floor",
            "sensors.0.intrinsics.width=640": "160 by 120 pixels",
            "sensors.1.time_unit=us": "share no time",
            "sensors.0.pose.tilt=10": "pose sees no floor.*tilted by 10.0°",
            "tracking.max_gap=0.02": "frames that are 3.33e-2 s apart",
        }
        for setting, words in wrong.items():
            self.assertRegex(self.track(setting, code=2)["error"], re.compile(words, re.DOTALL))

    def test_what_would_make_the_count_wrong_gets_a_warning(self):
        self.record()
        doubtful = {
            "sensors.1.time_offset=0.5": "people may count twice",
            "sensors.0.pose.tilt=2": "tilted by 2.0°",
            "tracking.min_duration=30": "formed no track",
            "detection.max_height=1.82": 'reach up to "max_height"',
        }
        for setting, words in doubtful.items():
            self.assertIn(words, " ".join(self.track(setting)["warnings"]))
        for file in sorted((self.folder / "tum/depth").iterdir())[62:74]:
            frame([], scale=0).save(file)
        self.assertIn("12 frames skipped as blank", self.track()["warnings"][0])
        self.assert_walkers(2)
        for index, file in enumerate(sorted((self.folder / "plain").glob("d_*"))):
            file.rename(file.with_name(f"11-{45 + index // 60}-{index % 60:02}.png"))
        self.assertIn("do not give their order", self.track(code=2)["error"])

    def test_matches_give_the_pose_that_scipy_finds_unless_they_lie_on_a_line(self):
        random, turn = numpy.random.default_rng(1), Rotation.from_euler("xz", [165, 70], degrees=True)
        world = numpy.array([[x + 4e5, y, 1.587] for x in (-1, 0, 1) for y in (-1, 0, 1)])
        camera = turn.inv().apply(world - [4e5, 0.3, 4.5]) + random.normal(0, 0.03, world.shape)

        def poses(count, stretch=1.0, code=0):
            matches = [
                {"world": a.tolist(), "camera": (stretch * b).tolist()} for a, b in zip(world, camera, strict=True)
            ]
            sensor = {"frames": "none", "depth_scale": 1000, "intrinsics": LENS, "matches": matches[:count]}
            (self.folder / "rig.json").write_text(json.dumps({"sensors": [sensor]}))
            return self.passus("track", "rig.json", "--poses", code=code)

        (found,) = poses(9)["sensors"]
        best, error = Rotation.align_vectors(world - world.mean(axis=0), camera - camera.mean(axis=0))
        assert_allclose(Rotation.from_quat(found["quaternion"]).as_matrix(), best.as_matrix(), atol=1e-7)
        assert_allclose(found["position"], world.mean(axis=0) - best.apply(camera.mean(axis=0)), atol=1e-6, rtol=0)
        self.assertAlmostEqual(found["residual"], error / 3, places=6)
        self.assertIn("on one line", poses(3, code=2)["error"])
        self.assertIn("depth scale or a unit is wrong", poses(9, stretch=5, code=2)["error"])

    def test_the_evaluation_counts_what_is_wrong_with_a_truth(self):
        self.record()

        def judge(*people):
            rows = [(index, t, *place(t)[:2]) for index, place in enumerate(people, 1) for t in numpy.arange(51) / 10]
            pandas.DataFrame(rows, columns=["id", "t", "x", "y"]).to_csv(self.folder / "truth.csv", index=False)
            found = self.track(flags=["--truth", "truth.csv", "--unit", "m"])["evaluation"]
            return [found[key] for key in ("people", "missed", "false_positives", "identity_switches")], found

        first, second, child = (lambda t, index=index: walkers(t)[index] for index in range(3))
        counts, found = judge(lambda t: (first(t)[0], 0.3), lambda t: (second(t)[0], -0.25))
        self.assertEqual((counts, found["detection_rate"]), ([2, 0, 0, 0], 1))
        self.assertAlmostEqual(found["precision"], 0.1, delta=0.01)
        self.assertEqual(judge(first, child)[0], [2, 1, 1, 0])
        # The two change places where they meet, so no walk follows either of them.
        swapped = judge(lambda t: (first if t < 2.25 else second)(t), lambda t: (second if t < 2.25 else first)(t))
        self.assertEqual((swapped[0], swapped[1]["detection_rate"]), ([2, 2, 2, 2], 0))

    def test_the_spline_is_that_of_csaps(self):
        random = numpy.random.default_rng(2)
        for count, p in ((2, 0.98), (3, 0.5), (4, 0.98), (200, 0.98), (200, 0.05), (30, 1)):
            times = numpy.cumsum(random.uniform(0.002, 0.1, count) + 0.2 * (count < 5))
            places = numpy.stack([1.3 * times, numpy.sin(times)]) + random.normal(0, 0.002, (2, count))
            pandas.DataFrame({"id": 1, "t": times, "x": places[0], "y": places[1]}).to_csv(
                self.folder / "raw.csv", index=False
            )
            for flags in ([], ["--fps", "10"]):
                self.passus("convert", "raw.csv", "smooth.csv", "--unit", "m", "--smooth", str(p), *flags)
                rows = pandas.read_csv(self.folder / "smooth.csv")
                self.assertEqual(len(rows), int(10 * times[-1]) - int(10 * times[0]) if flags else count)
                assert_allclose(rows[["x", "y"]].T, csaps.csaps(times, places, rows["t"], smooth=p), atol=1e-7)

    def test_the_manuals_example_leads_from_frames_to_a_preset_with_the_true_speed(self):
        shutil.copytree(
            ROOT / "examples/depth", self.folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("frames", "runs")
        )
        block = re.search(r"```sh\ncd examples/depth\n(.*?)```", (ROOT / "docs/tracking.md").read_text(), re.DOTALL)[1]
        *_, tracked, _, fitted, _ = [self.passus(*line.split("#")[0].split()[1:]) for line in block.splitlines()]
        found = tracked["evaluation"]
        self.assertTrue(found["detection_rate"] > 0.96 and found["precision"] < 0.04, found)
        self.assertAlmostEqual(fitted["parameters"][0]["value"], 1.1, delta=0.1)
