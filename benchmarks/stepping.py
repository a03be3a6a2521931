"""Times stepping hall.json from Python beside the native loop of the same library.

Each step reads everybody's id and position. Both write no files, and the rounds alternate.
"""

import argparse
import statistics
import time
from pathlib import Path

import passus

HALL = passus.Scenario.load(Path(__file__).with_name("hall.json"))


def native_seconds(threads: int) -> float:
    return float(HALL.run(threads=threads, trajectories=False, report=False).summary["timing"]["loop_s"])


def stepped_seconds(threads: int) -> float:
    with HALL.start(threads=threads, trajectories=False, report=False) as simulation:
        began = time.perf_counter()
        while simulation.step():
            assert len(simulation.ids) == len(simulation.positions)
        return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = 20 * parser.parse_args().rounds
    for threads in (1, 2):
        ratios = [stepped_seconds(threads) / native_seconds(threads) for _ in range(rounds)]
        print(
            f"Stepping from Python on {threads} thread(s) takes {statistics.median(ratios):.3f} times the native loop."
        )


if __name__ == "__main__":
    main()
