"""Times passus beside JuPedSim on hall.json, in person-seconds simulated per second.

Both start from the same 5000 places and simulate the same 20 s, without output. Only the
stepping loops are timed. The rounds alternate, so that a busy machine slows both alike.
"""

import argparse
import csv
import json
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import jupedsim
import shapely

HALL = Path(__file__).with_name("hall.json")
PASSUS_RUNS_PER_ROUND = 7
MEAN_SPEED = 1.34
RADIUS = 0.2


def passus_rate(passus: str, out: Path, threads: int, trajectories: bool = False) -> float:
    command = [passus, "run", str(HALL), "--out", str(out), "--threads", str(threads), "--json", "--no-report"]
    if not trajectories:
        command.append("--no-trajectories")
    summary = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return float(summary["agent_seconds"] / summary["timing"]["loop_s"])


def starting_places(passus: str, out: Path) -> list[tuple[float, float]]:
    passus_rate(passus, out, threads=1, trajectories=True)
    table = out.with_suffix(".csv")
    subprocess.run([passus, "convert", str(out), str(table)], check=True, stdout=subprocess.DEVNULL)
    with table.open(newline="") as file:
        return [(float(row["x"]), float(row["y"])) for row in csv.DictReader(file) if float(row["t"]) == 0]


def jupedsim_rate(hall: dict[str, Any], places: list[tuple[float, float]]) -> float:
    simulation = jupedsim.Simulation(
        model=jupedsim.CollisionFreeSpeedModel(), geometry=shapely.box(*hall["floors"][0]["walkable"]["rect"])
    )
    stage = simulation.add_exit_stage(shapely.box(*hall["targets"][0]["area"]["rect"]))
    journey = simulation.add_journey(jupedsim.JourneyDescription([stage]))
    for place in places:
        simulation.add_agent(
            jupedsim.CollisionFreeSpeedModelAgentParameters(
                journey_id=journey, stage_id=stage, position=place, radius=RADIUS, desired_speed=MEAN_SPEED
            )
        )
    began = time.perf_counter()
    simulation.iterate(round(hall["duration"] / simulation.delta_time()))
    seconds = time.perf_counter() - began
    # Nobody can reach the exit in this time, so all of them walked throughout.
    return float(simulation.agent_count() * simulation.elapsed_time() / seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("passus", help="the release binary")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()

    ours = {"1 thread": (1, False), "2 threads": (2, False), "1 thread, writing trajectories": (1, True)}
    rates: dict[str, list[float]] = {name: [] for name in ours}
    peer: list[float] = []
    side_by_side: list[float] = []
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "hall"
        places = starting_places(arguments.passus, out)
        for _ in range(arguments.rounds):
            peer.append(jupedsim_rate(json.loads(HALL.read_text()), places))
            for _ in range(PASSUS_RUNS_PER_ROUND):
                for name, (threads, trajectories) in ours.items():
                    rates[name].append(passus_rate(arguments.passus, out, threads, trajectories))
                with ThreadPoolExecutor(2) as pool:
                    runs = [pool.submit(passus_rate, arguments.passus, out.with_name(name), 1, False) for name in "ab"]
                side_by_side.append(sum(run.result() for run in runs))

    median = {name: statistics.median(values) for name, values in rates.items()}
    peer_median = statistics.median(peer)
    print(f"{'':40}{'person-s/s':>12}{'× JuPedSim':>12}")
    print(f"{'JuPedSim ' + jupedsim.__version__:40}{peer_median:12,.0f}{1:12.0f}")
    for name, rate in median.items():
        print(f"{'passus, ' + name:40}{rate:12,.0f}{rate / peer_median:12.0f}")
    print(f"Two threads give {median['2 threads'] / median['1 thread']:.2f} times one.")
    # Virtual cores may share a real one.
    print(f"Two separate runs side by side give {statistics.median(side_by_side) / median['1 thread']:.2f} times one.")


if __name__ == "__main__":
    main()
