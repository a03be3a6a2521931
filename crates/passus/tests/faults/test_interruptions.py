"""A command that is killed, or cannot write, leaves the earlier result or a whole new one, and can be given again.

PASSUS names the binary. PASSUS_FAULTS=N tries N moments and N sizes for each command, instead of a quick sample.
"""

import base64
import contextlib
import json
import os
import random
import re
import resource
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time
import unittest
from pathlib import Path
from urllib.parse import urlsplit

FAULTS = int(os.environ.get("PASSUS_FAULTS", "1"))
# Only a hang takes this many seconds.
PATIENCE = 300
HIDDEN = ".passus-partial-"
UNSTEADY = re.compile(rb'("(?:(?:setup|loop|simulation|search)_s(?:econds)?|simulated)": ?)[-+.e\d]+')

# The block leaves two ways, so that there is something to assign.
HALL = {
    "floors": [{"walkable": {"rect": [0, 0, 8, 3]}, "obstacles": [{"rect": [2, 0.8, 3.5, 2.1]}]}],
    "sources": [{"area": {"rect": [0, 0, 1.5, 3]}, "count": 6, "route": ["exit"]}],
    "targets": [{"id": "exit", "area": {"rect": [7.5, 0, 8, 3]}}],
    "measurements": {"lines": [{"id": "middle", "from": [5, 0], "to": [5, 3]}]},
}
# Fitting needs ten people among those who are kept aside.
STREAM = {
    "floors": [{"walkable": {"rect": [0, 0, 7, 1.5]}}],
    "sources": [{"area": {"rect": [0, 0, 1, 1.5]}, "count": 36, "rate": 2, "route": ["exit"]}],
    "targets": [{"id": "exit", "area": {"rect": [6.5, 0, 7, 1.5]}}],
}
SENSOR = {
    "frames": "frames",
    "intrinsics": {"width": 80, "height": 60, "fx": 66, "fy": 66, "cx": 39.5, "cy": 29.5},
    "depth_scale": 5000,
    "pose": {"position": [5, 1.5, 3.5], "heading": 90},
}


def watch(url):
    """Be a module that only acknowledges, until passus hangs up."""
    address = urlsplit(url)
    with socket.create_connection((address.hostname, address.port)) as link, link.makefile("rb") as incoming:

        def send(**message):
            # A mask of zeros leaves the text as it is.
            text = json.dumps(message).encode()
            link.sendall(bytes([0x81, 0x80 | len(text), 0, 0, 0, 0]) + text)

        key = base64.b64encode(bytes(16)).decode()
        link.sendall(
            f"GET {address.path} HTTP/1.1\r\nHost: {address.netloc}\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
            f"Sec-WebSocket-Key: {key}\r\nSec-WebSocket-Version: 13\r\n\r\n".encode()
        )
        while incoming.readline().strip():
            pass
        send(type="register", protocol=1, name="watcher")
        while len(head := incoming.read(2)) == 2 and head[0] != 0x88:
            length = head[1] if head[1] < 126 else int.from_bytes(incoming.read(2 if head[1] == 126 else 8), "big")
            incoming.read(length)
            if head[0] == 0x81:
                send(type="ack")


def passus(command, folder, kill_after=None, largest_file=None, at_the_limit=signal.SIG_IGN):
    """Give the exit code and the standard error."""

    def limit():
        signal.signal(signal.SIGXFSZ, at_the_limit)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))

    def kill():
        # The group includes ffmpeg, which would otherwise write on into the next attempt.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)

    with subprocess.Popen(
        [Path(os.environ["PASSUS"]).resolve(), *command.split()],
        cwd=folder,
        env={**os.environ, "RAYON_NUM_THREADS": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=None if largest_file is None else limit,
    ) as process:
        timer = threading.Timer(PATIENCE if kill_after is None else kill_after, kill)
        timer.start()
        try:
            if command.startswith("serve") and (url := json.loads(process.stdout.readline() or "{}").get("url")):
                with contextlib.suppress(ConnectionError):
                    watch(url)
            errors = process.communicate()[1]
        finally:
            timer.cancel()
            timer.join()
            if process.poll() is None:
                kill()
    return process.returncode, errors


def read(path):
    """A file's bytes, or a folder's by name."""
    return {entry.name: read(entry) for entry in path.iterdir()} if path.is_dir() else path.read_bytes()


def steady(content):
    """Without the figures that rightly differ between two runs: the wall clock, and how much was resumed."""
    if isinstance(content, dict):
        return {name: steady(inner) for name, inner in content.items()}
    return content and UNSTEADY.sub(rb"\1", content)


def sizes(content):
    if isinstance(content, dict):
        return [size for inner in content.values() for size in sizes(inner)]
    return [len(content)]


def outline(content):
    if isinstance(content, dict):
        return {name: outline(inner) for name, inner in sorted(content.items())}
    return "nothing" if content is None else f"{len(content)} bytes"


class Interruptions(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.out = cls.folder / "out"
        inputs = {
            "hall.json": json.dumps(HALL),
            "stream.json": json.dumps(STREAM),
            "rig.json": json.dumps({"sensors": [SENSOR]}),
            "a.wkt": "POLYGON ((0 0, 8 0, 8 2, 0 2, 0 0))",
            "b.wkt": "POLYGON ((0 0, 9 0, 9 1, 0 1, 0 0))",
        }
        for name, text in inputs.items():
            (cls.folder / name).write_text(text)
        for command in [
            "run hall.json --out a --no-report",
            "run hall.json --out b --no-report --seed 2 --set sources.0.count=9",
            "run stream.json --out stream --no-report",
            "track rig.json --render b --during 3:5",
        ]:
            code, errors = passus(command, cls.folder)
            assert code == 0, errors

    def succeed(self, command):
        code, errors = passus(command, self.folder)
        self.assertEqual(code, 0, errors)

    def restore(self):
        shutil.rmtree(self.out)
        shutil.copytree(self.folder / "earlier", self.out)

    def results(self):
        found = {name: content for name, content in read(self.out).items() if HIDDEN not in name}
        # An import that was stopped after it kept the earlier file keeps it once more.
        if "plan.earlier-2.json" in found and found["plan.earlier-2.json"] == found["plan.earlier.json"]:
            del found["plan.earlier-2.json"]
        return found

    def is_new(self):
        return steady(self.results()) == steady(self.new)

    def assert_whole(self):
        found = self.results()
        for name in sorted({*found, *self.earlier}):
            content = found.get(name)
            if name.endswith(".unfinished.json"):
                json.loads(content)
            # An ensemble's journal grows by lines, so its last may be cut. Resuming must cope with that.
            elif not name.endswith(".unfinished.jsonl") and content != self.earlier.get(name):
                self.assertTrue(
                    name in self.new and steady(content) == steady(self.new[name]),
                    f"{name} has {outline(content)}: neither the earlier {outline(self.earlier.get(name))}"
                    f" nor the new {outline(self.new.get(name))}",
                )

    def assert_recovers(self):
        is_refused = not self.earlier and self.is_new()
        code, errors = passus(self.command, self.folder)
        self.assertEqual(code, 2 if is_refused else 0, errors)
        self.assertTrue(self.is_new(), f"given again, it wrote {outline(self.results())}, not {outline(self.new)}")

    def assert_failed_well(self, code, errors):
        self.assertNotIn("panicked", errors)
        self.assert_whole()
        if code == 0:
            self.assertTrue(self.is_new(), "it exited with 0, but the new result is not there")
        else:
            self.assertEqual(code, 1, errors)
            self.assertRegex(errors, r"error: .*\bout/[a-z]", "the message does not name the file")
        self.assertEqual([name for name in os.listdir(self.out) if HIDDEN in name], [], "it did not clear up")

    def prepare(self, command, first, second, notes=""):
        """Make the earlier result and the new one, and give the time that the new one took."""
        for folder in [self.out, self.folder / "earlier"]:
            shutil.rmtree(folder, ignore_errors=True)
        self.out.mkdir()
        if first is not None:
            self.succeed(command.format(first))
        if notes:
            with open(self.out / "plan.json", "a") as plan:
                plan.write(notes)
        shutil.copytree(self.out, self.folder / "earlier")
        self.command, self.earlier = command.format(second), read(self.out)
        began = time.monotonic()
        self.succeed(self.command)
        seconds = time.monotonic() - began
        self.new = read(self.out)
        self.assertNotEqual(steady(self.new), steady(self.earlier), "the two results cannot be told apart")
        return seconds

    def disturb(self, command, first, second, notes=""):
        """`first` and `second` fill the command's gap. A command that replaces nothing has no `first`."""
        seconds = self.prepare(command, first, second, notes)
        chance = random.Random(self.command)
        for number in range(FAULTS):
            # Most writing comes last.
            share = chance.uniform(0, 1) if number % 3 == 2 else chance.uniform(0.7, 1.05)
            with self.subTest(self.command, killed_at=f"{share:.0%}"):
                self.restore()
                code, errors = passus(self.command, self.folder, kill_after=share * seconds)
                self.assertIn(code, [0, -signal.SIGKILL], errors)
                if code == 0:
                    # The kill came too late, so the measured time was too long.
                    seconds *= 0.8
                self.assert_whole()
                self.assert_recovers()

        # One byte short, only the last flush fails, which is the easiest error to lose.
        *others, largest = sorted({size - 1 for size in sizes(self.new)})
        others = chance.sample(others, min(len(others), FAULTS - 1))
        others += [int(largest ** chance.uniform(0.5, 1)) for _ in range(FAULTS - len(others))]
        for size in sorted({0, largest, *others}):
            with self.subTest(self.command, largest_file=size):
                self.restore()
                self.assert_failed_well(*passus(self.command, self.folder, largest_file=size))
                self.assert_recovers()

        # Left to its default, the signal kills in the middle of a write, whatever the timing.
        with self.subTest(self.command, killed_at_byte=largest // 2):
            self.restore()
            passus(self.command, self.folder, largest_file=largest // 2, at_the_limit=signal.SIG_DFL)
            self.assert_whole()
            self.assert_recovers()

    def assert_refuses(self, command):
        before = read(self.out)
        code, errors = passus(command, self.folder)
        self.assertEqual(code, 2, errors)
        self.assertTrue(read(self.out) == before, "it changed the earlier result")

    def test_new(self):
        self.disturb("new {} --out out/plan.json", None, "office")
        self.assert_refuses("new room --out out/plan.json")

    def test_run(self):
        self.disturb("run hall.json --seed {} --set measurements.analysis={{}} --threads 1 --out out/run", 1, 2)

    def test_serve(self):
        self.disturb("serve hall.json --seed {} --step 5 --timeout 300 --threads 1 --json --out out/run", 1, 2)

    def test_convert(self):
        for ending in ["csv", "csv.gz", "txt", "txt.gz", "traj", "traj.gz", "parquet", "sqlite", "geojson"]:
            self.disturb(f"convert {{}} out/rows.{ending} --fps 10", "a", "b")

    def test_measure(self):
        self.disturb("measure {} --individuals --out out/measured", "a", "b")

    def test_render(self):
        for flags in ["png", "svg", "gif --speed 20"]:
            self.disturb(f"render {{}} out/picture.{flags} --width 320", "a", "b")

    @unittest.skipUnless(shutil.which("ffmpeg") and FAULTS > 1, "needs ffmpeg, which is too slow for the quick sample")
    def test_render_mp4(self):
        self.disturb("render {} out/picture.mp4 --speed 20 --width 320", "a", "b")

    def test_import(self):
        # The notes make the kept file the largest, so that its copy is the write that fails.
        self.disturb("import {} --out out/plan.json", "a.wkt", "b.wkt", notes="// The user's note.\n" * 3000)

    def test_ensemble(self):
        self.disturb("ensemble hall.json --seed {} --runs 3 --threads 1 --out out/ensemble", 1, 3)

    def test_assign(self):
        self.disturb("assign hall.json --seed {} --goal nash --rounds 3 --threads 1 --out out/assignment", 1, 2)

    def test_verify(self):
        self.disturb("verify rimea --only 1 --preset {} --out out/verified", "standard", "laboratory")

    def test_calibrate(self):
        self.disturb("calibrate stream --seed {} --fit wall_distance --evaluations 10 --threads 1 --out out/fit", 1, 2)

    def test_compare(self):
        self.disturb("compare stream --seed {} --model optimal-steps --evaluations 10 --threads 1 --out out/fits", 1, 2)

    def test_track(self):
        self.disturb("track rig.json --during {} --threads 1 --out out/tracked", "3:4", "3:5")

    def test_track_render(self):
        command = "track rig.json --render {} --during 4:4.3 --set sensors.0.frames=out/frames --threads 1"
        self.disturb(command, None, "b")
        self.assert_refuses(command.format("a"))


if __name__ == "__main__":
    unittest.main()
