"""Times a city's crowd beside a small one, fields beside scikit-fmm, and what output adds to a run."""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy
import skfmm

HALL = json.loads(Path(__file__).with_name("hall.json").read_text())
SMALL, LARGE = 5000, 500_000
CELL = 0.1


@dataclass
class Timed:
    summary: dict[str, Any]
    peak_bytes: int
    seconds: float

    @property
    def loop(self) -> float:
        return float(self.summary["timing"]["loop_s"])

    @property
    def step_cost(self) -> float:
        return self.loop / int(self.summary["steps"])


class Bench:
    def __init__(self, passus: str, folder: Path) -> None:
        self.passus, self.folder = passus, folder

    def run(self, scenario: dict[str, Any], threads: int = 1, trajectories: bool = False) -> Timed:
        file = self.folder / "scenario.json"
        file.write_text(json.dumps(scenario))
        command = [self.passus, "run", str(file), "--out", str(self.folder / "run"), "--threads", str(threads)]
        command += ["--json", "--no-report", *([] if trajectories else ["--no-trajectories"])]
        began = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            summary = json.load(process.stdout or sys.stdin)
            usage = os.wait4(process.pid, 0)[2]
        if "error" in summary:
            sys.exit(summary["error"])
        return Timed(summary, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), time.perf_counter() - began)


def square(people: int, duration: float, present: int | None = None) -> dict[str, Any]:
    """A square at 1 per m², with an exit that nobody reaches in time."""
    side = math.sqrt(people)
    return {
        "duration": duration,
        "floors": [{"walkable": {"rect": [0, 0, side + 20, side]}}],
        "sources": [{"area": {"rect": [0, 0, side, side]}, "count": present or people, "route": ["exit"]}],
        "targets": [{"id": "exit", "area": {"rect": [side + 19, 0, side + 20, side]}}],
    }


def scale(bench: Bench) -> None:
    duration = 6
    bare = bench.run(square(LARGE, duration, present=1)).peak_bytes
    print(f"{'Threads':>8}{'5000':>10}{'500,000':>10}{'Ratio':>8}{'Bytes each':>12}{'In real time':>14}")
    for threads in sorted({1, os.cpu_count() or 1}):
        before = [bench.run(square(SMALL, duration), threads).step_cost for _ in range(5)]
        large = bench.run(square(LARGE, duration), threads)
        after = [bench.run(square(SMALL, duration), threads).step_cost for _ in range(5)]
        small = statistics.median(before + after)
        # At the start people stand for a moment, so the steady rate comes from the steps that they take later.
        steps_a_second = 1.34 / (0.4625 + 0.2345 * 1.34)
        print(
            f"{threads:8}{small * 1e9:7.0f} ns{large.step_cost * 1e9:7.0f} ns{large.step_cost / small:8.2f}"
            f"{(large.peak_bytes - bare) / LARGE:12.0f}{1 / (large.step_cost * steps_a_second):14,.0f}"
        )


def fields(bench: Bench) -> None:
    """passus is timed for its whole set-up, and scikit-fmm for its marching alone."""
    print(f"\n{'Field':24}{'scikit-fmm':>12}{'passus':>10}{'Ratio':>8}")
    for side, pitch in (100, None), (300, None), (300, 10):
        centres = [] if pitch is None else range(pitch, side, pitch)
        pillars = [[x - 1, y - 1, x + 1, y + 1] for x in centres for y in centres]
        scenario = {
            "duration": 0.1,
            "floors": [{"walkable": {"rect": [0, 0, side, side]}, "obstacles": [{"rect": own} for own in pillars]}],
            "sources": [{"positions": [[side - 1, side - 1]], "route": ["exit"]}],
            "targets": [{"id": "exit", "area": {"rect": [0, 0, 2, 2]}}],
        }
        nodes = round(side / CELL)
        level, blocked = numpy.ones((nodes, nodes)), numpy.zeros((nodes, nodes), dtype=bool)
        level[:20, :20] = -1
        for left, bottom, right, top in (numpy.array(pillars) / CELL).round().astype(int):
            blocked[bottom : top + 1, left : right + 1] = True
        ours, theirs = [], []
        for _ in range(3):
            ours.append(bench.run(scenario).summary["timing"]["setup_s"])
            masked, speed = numpy.ma.MaskedArray(level, blocked), numpy.ones_like(level)
            began = time.perf_counter()
            skfmm.travel_time(masked, speed, dx=CELL, order=2)
            theirs.append(time.perf_counter() - began)
        own, peer = statistics.median(ours), statistics.median(theirs)
        print(f"{f'{side} m, {len(pillars)} pillars':24}{peer:10.2f} s{own:8.2f} s{peer / own:8.1f}")


def additions(bench: Bench) -> None:
    lines = [{"id": f"line {x}", "from": [x, 0], "to": [x, 50]} for x in range(10, 60, 10)]
    areas = [{"id": f"area {x}", "area": {"rect": [x, 20, x + 10, 30]}} for x in range(10, 60, 10)]
    avoiding = HALL | {"populations": {"default": {"field": "avoiding"}}}
    variants: dict[str, tuple[dict[str, Any], bool]] = {
        "Nothing": (HALL, False),
        "Trajectories": (HALL, True),
        "Five lines and five areas": (HALL | {"measurements": {"lines": lines, "areas": areas}}, False),
        "A dynamic field": (avoiding, False),
        "The same, every 4 s": (avoiding | {"model": {"field_interval": 4}}, False),
    }
    print(f"\n{'Added to the hall':28}{'Loop':>8}{'Process':>9}")
    runs: dict[str, list[Timed]] = {name: [] for name in variants}
    for _ in range(11):
        for name, (scenario, trajectories) in variants.items():
            runs[name].append(bench.run(scenario, trajectories=trajectories))
    for name, own in list(runs.items())[1:]:
        pairs = list(zip(own, runs["Nothing"], strict=True))
        loop = statistics.median(run.loop / bare.loop for run, bare in pairs)
        process = statistics.median(run.seconds / bare.seconds for run, bare in pairs)
        print(f"{name:28}{loop - 1:+8.0%}{process - 1:+9.0%}")


def main() -> None:
    parts = {"scale": scale, "fields": fields, "additions": additions}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("passus", help="the release binary")
    parser.add_argument("--only", choices=parts)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name, part in parts.items():
            if arguments.only in (None, name):
                part(Bench(arguments.passus, Path(folder)))


if __name__ == "__main__":
    main()
