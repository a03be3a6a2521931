"""A run that is under way."""

import json
import math
from collections.abc import Sequence
from types import TracebackType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import Folder, checked_threads, plain
from ._errors import refusal
from ._plugins import Floats, Integers, Plugin, floats, integers, vectors
from ._trajectories import Run

Route = str | Sequence[str | Sequence[str]]
"""One id, or several in order. An inner list means any one of these."""

Flags = NDArray[np.bool_]


def _ids(ids: ArrayLike) -> Integers:
    given = np.atleast_1d(np.asarray(ids))
    if given.ndim != 1 or (given.size and (given.dtype.kind not in "iu" or given.min() < 0)):
        raise refusal(f"{np.array2string(given, threshold=6)} are no ids", "give some of simulation.ids")
    return given.astype(np.int64)


def _points(points: Any) -> Floats:
    given = np.asarray(plain(points), np.float64)
    if given.size and (given.ndim not in (1, 2) or given.shape[-1] != 2):
        raise refusal(f"positions cannot have the shape {given.shape}", "give [x, y], or one such row for each person")
    return given.reshape(-1, 2)


def _for_each(count: int, **columns: Any) -> list[dict[str, Any]]:
    """Rows from columns, of which each has a value for everybody or one for all."""
    rows: list[dict[str, Any]] = [{} for _ in range(count)]
    for key, column in columns.items():
        if column is not None:
            values = np.atleast_1d(column).tolist()
            if len(values) not in (1, count):
                raise refusal(
                    f"there are {len(values)} of {key} for {count} people", "give one for each, or one for all"
                )
            for row, value in zip(rows, values * count if len(values) == 1 else values, strict=True):
                row[key] = value
    return rows


def _legs(route: Route) -> Any:
    return [route] if isinstance(route, str) else route


class Simulation:
    """A run that you step, from `Scenario.start`. Its arrays have a row for everybody who is there, in order of id.

    Methods that change people return, for each id, whether it was done. It is not for somebody who has left, is in a
    facility, or has no room or way. Leaving a `with` block calls `stop`, unless the run was ended in it.
    """

    def __init__(
        self,
        source: dict[str, Any],
        plugins: list[Plugin],
        folder: Folder,
        threads: int | None,
        trajectories: bool,
        report: bool,
    ) -> None:
        host, text = _native.Host(plugins, None), json.dumps(plain(source))
        self._session = _native.Simulation(text, host, folder.path, checked_threads(threads), trajectories)
        self._folder, self._report = folder, report
        self._run: Run | None = None

    def step(self, seconds: float | None = None) -> bool:
        """Simulates one of the model's intervals, or as many as cover `seconds`. Returns whether the run goes on.

        An interval is up to 0.4 s. Time passes even if nobody is there, so that people can be added later.
        """
        if seconds is not None and not 0 <= seconds < math.inf:
            raise refusal(f"a step cannot take {seconds} s", "give a time above 0, or call finish()")
        return self._session.step(seconds)

    def finish(self) -> Run:
        """Runs to the end, and writes the results. What you have shut stays shut, and whoever stays goes on."""
        if self._run is None:
            self._session.run_to_end()
        return self.stop()

    def stop(self) -> Run:
        """Writes the results as they stand. Unless the run is over, they count as interrupted."""
        if self._run is None:
            self._run = Run._made(json.loads(self._session.close(self._report)), self._folder)
        return self._run

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.stop()

    def __len__(self) -> int:
        return self._session.state()[1]

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return "<Simulation, ended>" if self._run else f"<Simulation of {len(self)} people at {self.time:.1f} s>"

    @property
    def time(self) -> float:
        """The simulated time. The sources' first people appear in the first step."""
        return float(self._run.summary["end_time"]) if self._run else self._session.state()[0]

    @property
    def is_over(self) -> bool:
        """Whether everybody has arrived or is stuck, or the duration has passed."""
        return self._run is not None or self._session.state()[2]

    @property
    def ids(self) -> Integers:
        """As in the trajectories."""
        return integers(self._session.column("ids"))

    @property
    def positions(self) -> Floats:
        """n × 2. Under a stepping model each is that of the latest footfall."""
        return vectors(self._session.column("positions"))

    @property
    def velocities(self) -> Floats:
        """n × 2, over the way that led to each position."""
        return vectors(self._session.column("velocities"))

    @property
    def free_speeds(self) -> Floats:
        """How fast each would walk alone on the level."""
        return floats(self._session.column("free_speeds"))

    @property
    def radii(self) -> Floats:
        """Of the bodies."""
        return floats(self._session.column("radii"))

    @property
    def floors(self) -> NDArray[np.str_]:
        """The id of each one's floor."""
        return np.array(self._session.column("floors"), np.str_)

    @property
    def sources(self) -> NDArray[np.str_]:
        """The id of each one's source."""
        return np.array(self._session.column("sources"), np.str_)

    @property
    def next(self) -> NDArray[np.str_]:
        """The target or facility that each walks to on their floor. It is "" for none, or the nearest of several."""
        return np.array(self._session.column("next"), np.str_)

    def _command(self, kind: str, **keys: Any) -> Any:
        return json.loads(self._session.command(json.dumps({"type": kind} | plain(keys))))

    def _change(self, kind: str, people: Integers, **keys: Any) -> Flags:
        return ~np.isin(people, self._command(kind, **keys)["refused"]) if len(people) else np.zeros(0, np.bool_)

    def add(
        self,
        positions: Any = None,
        *,
        count: int | None = None,
        source: str | None = None,
        floor: str | None = None,
        speed: ArrayLike | None = None,
        radius: ArrayLike | None = None,
        route: Route | None = None,
    ) -> Integers:
        """People appear at `positions`, or `count` of them in the source's area. Gives their ids, and 0 for no room.

        In all that is not given they are like the people of `source`, which is the first by default.
        """
        places = None if positions is None else _points(positions)
        if (places is None) == (count is None) or (count or 0) < 0:
            raise refusal("it is not clear how many people appear", "give either positions, or a count of 0 or more")
        rows = _for_each(count or 0 if places is None else len(places), position=places, speed=speed, radius=radius)
        shared = {"source": source, "floor": floor, "route": None if route is None else _legs(route)}
        added = self._command("add_agents", agents=[row | shared for row in rows])["ids"] if rows else []
        return np.array([number or 0 for number in added], np.int64)

    def remove(self, ids: ArrayLike) -> Flags:
        """People leave without arriving. Somebody on a stair or in a lift or a vehicle first comes out of it."""
        people = _ids(ids)
        return self._change("remove_agents", people, ids=people)

    def update(self, ids: ArrayLike, *, positions: Any = None, speeds: ArrayLike | None = None) -> Flags:
        """Gives people other free speeds, or puts them on other places of their floor if nobody stands there."""
        people, places = _ids(ids), None if positions is None else _points(positions)
        return self._change(
            "update_agents", people, agents=_for_each(len(people), id=people, position=places, speed=speeds)
        )

    def set_route(self, ids: ArrayLike, route: Route) -> Flags:
        """People take another route over any targets and facilities, and so do their companions."""
        people = _ids(ids)
        return self._change("perform_task", people, ids=people, route=_legs(route))

    def go_to(self, ids: ArrayLike, positions: Any, *, stay: bool = False) -> Flags:
        """People walk to places on their floor. Then they take up their route, or `stay` until your next order."""
        people = _ids(ids)
        agents = _for_each(len(people), id=people, position=_points(positions), stay=stay)
        return self._change("goto_position", people, agents=agents)

    def reached(self) -> dict[int, bool]:
        """For each whose `go_to` has ended since the last call, whether they got there."""
        return dict(self._session.ended_visits())

    def shut(self, *ids: str | Sequence[str]) -> None:
        """Shuts doors, other facilities or targets. People go another way, or else wait there."""
        self._command("update_infrastructure", shut=[name for own in ids for name in _legs(own)])

    def open(self, *ids: str | Sequence[str]) -> None:
        """Opens them again."""
        self._command("update_infrastructure", open=[name for own in ids for name in _legs(own)])

    def block(self, area: Any, *, floor: str | None = None) -> None:
        """An obstacle appears for good. It takes as long as the set-up, since all ways are found anew."""
        self._command("update_infrastructure", obstacle={"area": area, "floor": floor})

    def alarm(self, exits: str | Sequence[str], *, premovement: Any = 0) -> None:
        """Everybody heads for any one of the `exits`, after a time that may be a distribution."""
        self._command("update_infrastructure", alarm={"exits": exits, "premovement": premovement})
