"""Times the station of `passus verify papers` against real time, and weighs the fields of large plans."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

STATION = Path(__file__).parent.parent / "crates/verify/src/papers/station.json"


def hall(side: int) -> dict[str, Any]:
    """A square with a pillar every 20 m and 100 targets along its walls, each with people of its own."""
    places = [(number + 0.5) * side / 25 for number in range(25)]
    rects = [[at, edge, at + 1.5, edge + 0.5] for edge in (0, side - 0.5) for at in places]
    rects += [[y0, x0, y1, x1] for x0, y0, x1, y1 in rects]
    grid = range(20, side, 20)
    pillars = [{"circle": {"center": [x, y], "radius": 0.4}} for x in grid for y in grid]
    routes = [{"share": 1, "route": [f"gate {number}"]} for number in range(100)]
    return {
        "floors": [{"walkable": {"rect": [0, 0, side, side]}, "obstacles": pillars}],
        "targets": [{"id": f"gate {number}", "area": {"rect": rect}} for number, rect in enumerate(rects)],
        "sources": [{"area": {"rect": [5, 5, side - 5, side - 5]}, "count": 5000, "routes": routes}],
    }


def tower() -> dict[str, Any]:
    """Twenty storeys of 60 m by 40 m, each with twenty rooms behind doors, and two stairs."""
    floors = [f"floor {number}" for number in range(20)]
    rects: list[list[float]] = [[0, 19, 60, 21], [-2.5, 18, 0, 22], [60, 18, 62.5, 22]]
    doors: list[dict[str, Any]] = [{"id": "west", "from": [-2, 22], "to": [-0.5, 22]}]
    doors.append({"id": "east", "from": [60.5, 22], "to": [62, 22]})
    for x in range(0, 60, 6):
        rects += [[x + 0.1, 0, x + 5.9, 18.8], [x + 2, 18.8, x + 3, 21.2], [x + 0.1, 21.2, x + 5.9, 40]]
        doors += [{"floor": floor, "from": [x + 2, y], "to": [x + 3, y]} for floor in floors for y in (18.9, 21.1)]

    def stair(near: float, far: float) -> dict[str, Any]:
        flights = [{"from": [near, 19.2], "to": [far, 19.2]}, {"from": [far, 20.8], "to": [near, 20.8]}]
        return {"floors": floors, "width": 1.4, "flights": flights}

    walkable = [{"rect": rect} for rect in rects]
    source = {"area": {"rect": [0, 0, 60, 40]}, "count": 150, "route": [["west", "east"]]}
    return {
        "route_choice": "quickest",
        "floors": [{"id": floor, "elevation": 3.4 * k, "walkable": walkable} for k, floor in enumerate(floors)],
        "doors": doors,
        "stairs": [stair(-2.5, -5.3), stair(62.5, 65.3)],
        "sources": [{"floor": floor, **source} for floor in floors],
    }


def run(passus: str, scenario: Path, out: Path, *flags: str) -> tuple[Any, float]:
    """The summary, and the peak memory in MB."""
    peak = out / "peak"
    command = ["/usr/bin/time", "-o", str(peak), "-f", "%M", passus, "run", str(scenario), "--json", *flags]
    command += ["--out", str(out / "run"), "--no-trajectories", "--no-report"]
    summary = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
    return summary, float(peak.read_text()) / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("passus", help="the release binary")
    passus = parser.parse_args().passus
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder)
        for threads in ("1", "2"):
            summary, peak = run(passus, STATION, out, "--threads", threads)
            seconds = sum(summary["timing"].values())
            ratio = summary["end_time"] / seconds
            print(f"Station, {threads} thread(s): {seconds:.0f} s, {ratio:.0f} times real time, {peak:.0f} MB")
        for name, scenario in {"Tower": tower(), "Hall of 100 m": hall(100), "Hall of 200 m": hall(200)}.items():
            file = out / "plan.json"
            file.write_text(json.dumps(scenario))
            fields = json.loads(subprocess.check_output([passus, "check", str(file), "--json"]))["field_bytes"] / 1e6
            summary, peak = run(passus, file, out)
            setup = summary["timing"]["setup_s"]
            print(f"{name}: {summary['status']}, fields {fields:.0f} MB, peak {peak:.0f} MB, set-up {setup:.0f} s")


if __name__ == "__main__":
    main()
