"""Models and route rules that are written in Python, on arrays."""

import copy
import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import refusal

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Own = TypeVar("Own", bound="Plugin")

RULE_PREFIX = "rule_"
TAKEN_KEYS = ("type", "preset", "name", "mean_speed", "speed_sd", "radius", "route_rule")


def floats(buffer: bytearray) -> Floats:
    return np.frombuffer(buffer, np.float64)


def vectors(buffer: bytearray) -> Floats:
    return floats(buffer).reshape(-1, 2)


def integers(buffer: bytearray) -> Integers:
    return np.frombuffer(buffer, np.int64)


@dataclass(frozen=True)
class Walls:
    """One row for each person and the nearest point of each wall or corner within their reach."""

    rows: Integers
    """The person's row in the crowd's arrays."""
    offsets: Floats
    """From the person to that point."""
    _people: int

    @property
    def distances(self) -> Floats:
        """The lengths of the offsets."""
        return np.hypot(self.offsets[:, 0], self.offsets[:, 1])

    def sum(self, values: ArrayLike) -> Floats:
        """Adds a number or a vector for each of these rows up to one for each person."""
        return self._reduce(np.add, values, 0.0)

    def min(self, values: ArrayLike) -> Floats:
        """The least of each person's values. It is infinite for somebody who has no row here."""
        return self._reduce(np.minimum, values, np.inf)

    def _reduce(self, operation: np.ufunc, values: ArrayLike, start: float) -> Floats:
        given = np.asarray(values, np.float64)
        found = np.full((self._people, *given.shape[1:]), start)
        operation.at(found, self.rows, given)
        return found


@dataclass(frozen=True)
class Neighbours(Walls):
    """One row for each person and each other one within their reach whom no wall hides."""

    velocities: Floats
    """Of the other one."""
    radii: Floats
    """Of the other one."""


@dataclass(frozen=True)
class Crowd:
    """What a `Model` knows at the start of a time step: a row for everybody whom it moves on one floor."""

    floor: str
    time: float
    seconds: float
    """The length of this step."""
    ids: Integers
    positions: Floats
    velocities: Floats
    free_speeds: Floats
    """With any zone's factor."""
    radii: Floats
    ways: Floats
    """Unit vectors along the shortest way to where each is going. They are zero for those who wait."""
    neighbours: Neighbours
    walls: Walls

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True)
class Fork:
    """What a `RouteRule` knows: a row for everybody who may go to any one of the same places."""

    time: float
    options: list[str]
    """The ids of those targets and facilities."""
    ids: Integers
    floors: list[str]
    positions: Floats
    free_speeds: Floats
    seconds: Floats
    """For each person and option, the time that they would take alone. It is infinite if it is shut or has no way."""
    current: Integers
    """The index of the option that each heads for."""

    def __len__(self) -> int:
        return len(self.ids)


class Plugin:
    _prefix = ""

    def __init__(
        self, function: Callable[..., ArrayLike], name: str | None, bounds: Mapping[str, tuple[float, float]] | None
    ) -> None:
        self.function = function
        self.name: str = name or str(getattr(function, "__name__", type(function).__name__))
        """What scenarios, run folders and reports call it."""
        defaults = {own.name: own.default for own in list(inspect.signature(function).parameters.values())[1:]}
        self.values = {
            key: float(value)
            for key, value in defaults.items()
            if not isinstance(value, bool) and isinstance(value, Real)
        }
        """The parameters, which are the function's arguments with a number as their default."""
        self._whole = {key for key in self.values if isinstance(defaults[key], int)}
        self._chosen: frozenset[str] = frozenset()
        self.bounds = {key: (float(low), float(high)) for key, (low, high) in (bounds or {}).items()}
        self._check(self.bounds)

    def _check(self, named: Mapping[str, object]) -> None:
        keys = [self._key(key) for key in self.values]
        for key in named.keys() - self.values.keys():
            raise refusal(f"{self.name} has no parameter {key!r}", "give its function that argument, with a default")
        for key, value in self.values.items():
            low, high = self.bounds.get(key, (-1e300, 1e300))
            is_taken = not self._prefix and (key.lower() in TAKEN_KEYS or key.lower().startswith(RULE_PREFIX))
            if is_taken or keys.count(self._key(key)) > 1:
                raise refusal(f"a scenario's model cannot tell {key!r} from another of its keys", "rename it")
            if not (low <= value <= high and low < high and math.isfinite(high - low)):
                raise refusal(f"{key}={value} is not within bounds {low} to {high}", "give finite ones around it")

    def _key(self, parameter: str) -> str:
        return self._prefix + parameter.lower()

    def with_values(self: Own, **values: float) -> Own:
        """The same with other values of its parameters."""
        other = copy.copy(self)
        other.values = self.values | {key: float(value) for key, value in values.items()}
        other._chosen = self._chosen.union(values)
        other._check(values)
        return other

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name} {self.values}>"

    def _listed(self) -> list[tuple[str, float, tuple[float, float] | None]]:
        return [(self._key(key), value, self.bounds.get(key)) for key, value in self.values.items()]

    def _note_in(self, plugins: dict[str, "Plugin"]) -> dict[str, Any]:
        """Gives its keys in a scenario's model."""
        known = plugins.setdefault(self._prefix + self.name, self)
        if self._setup() != known._setup():
            raise refusal(f"two different functions or settings are called {self.name!r}", "give one another name")
        return self._heading() | {key: value for key, value, _ in self._listed()}

    def _taking_up(self: Own, section: Mapping[str, Any]) -> Own:
        """With the values that a saved model has for it, unless they were chosen anew."""
        if not self._heading().items() <= section.items():
            return self
        keys = [key for key in self.values.keys() - self._chosen if self._key(key) in section]
        return self.with_values(**{key: section[self._key(key)] for key in keys})

    def _heading(self) -> dict[str, Any]:
        raise NotImplementedError

    def _setup(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("values", "_chosen")}

    def _call(self, subject: Crowd | Fork, values: list[float]) -> NDArray[Any]:
        pairs = zip(self.values, values, strict=True)
        given = {key: int(value) if key in self._whole and value.is_integer() else value for key, value in pairs}
        return np.asarray(self.function(subject, **given))


class Model(Plugin):
    """A pedestrian model of your own: `function(crowd, **parameters)` gives everybody's velocity, as n × 2.

    passus does the routes, the facilities and the output, cuts speeds to twice the free speed, and lets nobody into a
    wall. It sees people and walls within `reach`. A calibration fits the parameters that have `bounds`.
    """

    def __init__(
        self,
        function: Callable[..., ArrayLike],
        *,
        name: str | None = None,
        bounds: Mapping[str, tuple[float, float]] | None = None,
        time_step: float = 0.05,
        reach: float = 2.0,
    ) -> None:
        super().__init__(function, name, bounds)
        if not (0.001 <= time_step <= 1 and 0.1 <= reach <= 20):
            raise refusal(
                f"time_step={time_step} or reach={reach} is out of range", "give 0.001 to 1 s, and 0.1 to 20 m"
            )
        self.time_step, self.reach = time_step, reach

    def _heading(self) -> dict[str, Any]:
        return {"type": "external", "name": self.name}

    def _answer(self, given: dict[str, Any], values: list[float]) -> bytes:
        ids = integers(given["ids"])
        crowd = Crowd(
            floor=given["floor"],
            time=given["time"],
            seconds=given["seconds"],
            ids=ids,
            positions=vectors(given["positions"]),
            velocities=vectors(given["velocities"]),
            free_speeds=floats(given["free_speeds"]),
            radii=floats(given["radii"]),
            ways=vectors(given["ways"]),
            neighbours=Neighbours(
                integers(given["neighbour_rows"]),
                vectors(given["neighbour_offsets"]),
                len(ids),
                vectors(given["neighbour_velocities"]),
                floats(given["neighbour_radii"]),
            ),
            walls=Walls(integers(given["wall_rows"]), vectors(given["wall_offsets"]), len(ids)),
        )
        found = self._call(crowd, values)
        if found.shape != (len(ids), 2):
            cause = f"the model {self.name!r} returned the shape {found.shape} for {len(ids)} people"
            raise refusal(cause, "return one velocity [x, y] for each")
        if not np.isfinite(found).all():
            row = np.flatnonzero(~np.isfinite(found).all(axis=1))[0]
            cause = f"the model {self.name!r} gave person {ids[row]} the velocity {found[row]} at {crowd.time:.2f} s"
            raise refusal(cause, "look for a division by zero: the way of somebody who waits has no length")
        return found.astype(np.float64).tobytes()


class RouteRule(Plugin):
    """A route choice of your own: `function(fork, **parameters)` gives the index of everybody's option.

    It is asked every `interval` seconds, and after each event, about those whose route says "any one of these".
    In a scenario's model its parameters have `rule_` before their names. A calibration fits those that have `bounds`.
    """

    _prefix = RULE_PREFIX

    def __init__(
        self,
        function: Callable[..., ArrayLike],
        *,
        name: str | None = None,
        bounds: Mapping[str, tuple[float, float]] | None = None,
        interval: float = 1.0,
    ) -> None:
        super().__init__(function, name, bounds)
        if not interval > 0:
            raise refusal(f"a rule cannot be asked every {interval} s", "give an interval above 0")
        self.interval = interval

    def _heading(self) -> dict[str, Any]:
        return {"route_rule": self.name}

    def _answer(self, given: dict[str, Any], values: list[float]) -> bytes:
        options = len(given["options"])
        fork = Fork(
            time=given["time"],
            options=given["options"],
            ids=integers(given["ids"]),
            floors=given["floors"],
            positions=vectors(given["positions"]),
            free_speeds=floats(given["free_speeds"]),
            seconds=floats(given["seconds"]).reshape(-1, options),
            current=integers(given["current"]),
        )
        found = self._call(fork, values)
        if found.shape != (len(fork),) or found.dtype.kind not in "iub" or found.min() < 0 or found.max() >= options:
            cause = (
                f"the route rule {self.name!r} returned {np.array2string(found, threshold=6)} for {len(fork)} people"
            )
            raise refusal(cause, f"return a whole number from 0 to {options - 1} for each")
        return found.astype(np.int64).tobytes()
