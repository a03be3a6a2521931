"""A scenario: built from keywords and shapes, or read from a file."""

import copy
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._calls import Folder, PathLike, Progress, call, plain, read_text, whole_path
from ._errors import refusal, warn
from ._plugins import RULE_PREFIX, Model, Plugin, RouteRule
from ._simulation import Simulation
from ._trajectories import Run, Unit, ends_of

ModelLike = str | Model | Mapping[str, Any]
"""The name of a type of model, a `Model`, or a whole `model` as a scenario file has it."""

Setting = tuple[str | None, str]


def section(model: ModelLike) -> Any:
    """A name may have its preset, as in "social-force:seer-c"."""
    if not isinstance(model, str):
        return model
    kind, _, preset = model.partition(":")
    return {"type": kind} | ({"preset": preset} if preset else {})


def with_files_from(value: Any, folder: Path, start: Path | None) -> Any:
    """The files that a scenario names, with their whole paths or relative to `start`."""
    if isinstance(value, list):
        return [with_files_from(item, folder, start) for item in value]
    if not isinstance(value, dict):
        return value
    found = {
        key: member if key == "imported" else with_files_from(member, folder, start) for key, member in value.items()
    }
    for key, name in value.items():
        if isinstance(name, str) and (key == "file" or (key == "preset" and name.lower().endswith(".json"))):
            whole = folder.absolute() / name
            is_near = start is not None and whole.anchor == start.absolute().anchor and not Path(name).is_absolute()
            found[key] = Path(os.path.relpath(whole, start)).as_posix() if is_near else str(whole)
    return found


def places_in(whole: dict[str, Any], path: str) -> list[list[str]]:
    """The keys that lead to each value which a path names."""
    source: dict[str, Any] = {"text": json.dumps(whole), "file": None, "folder": "", "settings": []}
    places, doubts = call("places", {"scenario": source, "path": path})
    warn(doubts)
    return list(places)


def value_at(value: Any, keys: list[str]) -> Any:
    for key in keys:
        value = value[int(key)] if isinstance(value, list) else value[key]
    return value


class Scenario:
    """A floor plan, its people, and where they go.

    The keywords are the keys of a scenario file, with shapely shapes for shapes and a `Model` for a model. `walkable`
    and `obstacles` make a first floor. `scenario["sources.0.count"]` reads or sets any value by its path, in which
    an item may also go by its id, and `*` stands for all.
    """

    def __init__(
        self, *, walkable: Any = None, obstacles: Any = (), route_rule: RouteRule | None = None, **keys: Any
    ) -> None:
        self._plugins: dict[str, Plugin] = {}
        self._folder = Path()
        self._file: str | None = None
        keys["model"] = keys.get("model") and section(keys["model"])
        whole = {key: plain(value, self._plugins) for key, value in keys.items() if value is not None}
        if obstacles := plain(obstacles):
            if walkable is None:
                raise refusal("there are obstacles, but there is no floor", "give walkable= too")
            obstacles = obstacles if isinstance(obstacles, list) else [obstacles]
        if walkable is not None:
            shape = {"file": walkable} if isinstance(walkable, os.PathLike) else walkable
            floor = {"walkable": plain(shape)} | ({"obstacles": obstacles} if obstacles else {})
            whole["floors"] = [floor, *whole.get("floors", [])]
        self._keep(whole)
        if route_rule:
            self._apply(self._settings(route_rule=route_rule))

    @staticmethod
    def load(
        path: PathLike,
        *above: PathLike,
        unit: Unit | None = None,
        layers: Mapping[str, str] | None = None,
        floors: Mapping[str, str] | None = None,
        storey_height: float | None = None,
        gap: float | None = None,
        people: int | None = None,
        allow_missing: bool = False,
    ) -> "Scenario":
        """A scenario file, a run folder, or any file that `passus import` reads, with the options of that command.

        `above` are the drawings of further floors. What became of each part of another tool's file is in `notes`.
        """
        scenario, path = Scenario(), Path(path).expanduser()
        options: dict[str, Any] = {"unit": unit, "storey_height": storey_height, "gap": gap, "people": people}
        is_drawing = above or layers or floors or any(value is not None for value in options.values())
        if is_drawing or call("is_foreign", {"file": path}):
            options |= {"layers": (layers or {}).items(), "floors": (floors or {}).items()}
            drawing = {"file": path, "above": above, "allow_missing": allow_missing} | options
            text, scenario.notes = call("load", {"drawing": drawing})
            scenario._keep(json.loads(text))
        else:
            file, scenario._text = read_text(path, "scenario.json")
            scenario._file, scenario._folder = file, Path(file).absolute().parent
        return scenario

    notes = ""
    """For a scenario that was imported, what became of each part of the file."""

    @staticmethod
    def template(name: str = "room") -> "Scenario":
        """One of the scenarios of `passus new`."""
        templates, scenario = dict(_native.templates()), Scenario()
        if name.lower() not in templates:
            raise refusal(f"there is no template {name!r}", f"use one of {', '.join(templates)}")
        scenario._text = templates[name.lower()]
        return scenario

    def _keep(self, whole: dict[str, Any]) -> None:
        """From now on the text is not the file's, so messages must not point into that."""
        if self._file and not whole.get("name"):
            whole["name"] = Path(self._file).stem
        self._text, self._file = json.dumps(whole, indent=2, ensure_ascii=False) + "\n", None

    def _source(self, settings: list[Setting]) -> dict[str, Any]:
        return {"text": self._text, "file": self._file, "folder": self._folder, "settings": settings}

    def _settings(
        self,
        seed: int | None = None,
        model: ModelLike | None = None,
        route_rule: RouteRule | None = None,
        values: Mapping[str, Any] | None = None,
    ) -> list[Setting]:
        """It notes the plugins among them, so it is called on a copy unless they are to stay."""
        given: dict[str, Any] = dict(values or {}) | ({} if seed is None else {"seed": seed})
        model = given.pop("model", model)
        if model is None and route_rule is None:
            return [(path, json.dumps(plain(value, self._plugins))) for path, value in given.items()]
        had = self.to_dict().get("model") or {}
        rule = {key: had.pop(key) for key in list(had) if key.startswith(("route_rule", RULE_PREFIX))}
        if route_rule is not None:
            if not isinstance(route_rule, RouteRule):
                raise TypeError(f"a {type(route_rule).__name__} is no route rule; make it a passus.RouteRule")
            rule = self._replacing(route_rule, rule)
        settings: list[Setting]
        if isinstance(model, str) and ":" not in model:
            settings = [("model", json.dumps(had | rule)), (None, model)] if rule else [(None, model)]
        else:
            own = had if model is None else self._replacing(model, had) if isinstance(model, Model) else section(model)
            whole = plain(own, self._plugins)
            settings = [("model", json.dumps(whole if "route_rule" in whole and not route_rule else whole | rule))]
        return settings + self._settings(values=given)

    def _replacing(self, plugin: Plugin, had: Mapping[str, Any]) -> dict[str, Any]:
        """Its keys. A scenario that was read from a file has values for it, but no function yet."""
        is_new = self._plugins.pop(plugin._prefix + plugin.name, None) is None
        return (plugin._taking_up(had) if is_new else plugin)._note_in(self._plugins)

    def _apply(self, settings: list[Setting]) -> None:
        self._keep(call("text", {"scenario": self._source(settings), "is_complete": False}))

    def copy(self) -> "Scenario":
        """One that can be changed on its own."""
        other = copy.copy(self)
        other._plugins = dict(self._plugins)
        return other

    def to_dict(self, *, complete: bool = False) -> dict[str, Any]:
        """As it stands, or `complete` with every default and file written out."""
        options = {"scenario": self._source([]), "is_complete": complete}
        return dict(call("text", options, plugins=self._plugins.values()))

    def save(self, path: PathLike) -> None:
        """Writes a scenario file, for the command line and the studio. One that was changed loses its comments."""
        file = whole_path(path)
        file.parent.mkdir(parents=True, exist_ok=True)
        whole, unfinished = self.to_dict(), file.with_name(f".{file.name}.{os.getpid()}")
        text = json.dumps(with_files_from(whole, self._folder, file.parent), indent=2, ensure_ascii=False) + "\n"
        is_as_read = self._file is not None and file.absolute().parent == self._folder
        try:
            unfinished.write_text(self._text if is_as_read else text, encoding="utf-8")
            unfinished.replace(file)
        finally:
            unfinished.unlink(missing_ok=True)

    def __repr__(self) -> str:
        return f"<Scenario {self._file or 'of ' + str(len(self._text.splitlines())) + ' lines'}>"

    def __getitem__(self, path: str) -> Any:
        """A copy of the value, or with `*` a list of them. What the scenario leaves out has its default."""
        for complete in (False, True):
            whole = self.to_dict(complete=complete)
            try:
                # A negative number counts from the end, as in any list.
                values = [value_at(whole, keys) for keys in places_in(whole, path) or [path.split(".")]]
            except (KeyError, IndexError, ValueError, TypeError):
                continue
            return values if "*" in path.split(".") else values[0]
        raise KeyError(path)

    def __setitem__(self, path: str, value: Any) -> None:
        named = {"model": "model", "model.type": "model", "route_rule": "route_rule"}.get(path)
        if named and value is None:
            whole = self.to_dict()
            is_rules = named == "route_rule"
            keys = (whole.get("model") or {}).items()
            whole["model"] = {key: own for key, own in keys if key.startswith(("route_rule", RULE_PREFIX)) != is_rules}
            return self._keep(whole)
        if isinstance(value, Model) and not named:
            self.supply(value)
        if any(key.isdigit() for key in path.split(".")):
            # This warns of a number that is also an id, which the new text would no longer show.
            places_in(self.to_dict(), path)
        self._apply(self._settings(**{named: value}) if named else self._settings(values={path: value}))

    def __contains__(self, path: str) -> bool:
        try:
            return self[path] is not None
        except KeyError:
            return False

    def supply(self, *plugins: Model | RouteRule) -> None:
        """Gives the functions for the models and the rule that it names, and leaves their values as they are."""
        self._plugins |= {plugin._prefix + plugin.name: plugin for plugin in plugins}

    def add(self, path: str, **keys: Any) -> None:
        """Adds an item with these keys to a list such as "doors", "events" or "measurements.lines".

        Write `from_` for the key `from`.
        """
        whole = self.to_dict()
        item = {key.rstrip("_"): plain(value, self._plugins) for key, value in keys.items() if value is not None}
        for *above, last in places_in(whole, path) or [path.split(".")]:
            holder = whole
            for key in above:
                if key == "*" or (isinstance(holder, list) and not key.lstrip("-").isdigit()):
                    raise refusal(f"{path} names no list", "give its items by number from 0, or by id")
                holder = holder[int(key)] if isinstance(holder, list) else holder.setdefault(key, {})
            holder.setdefault(last, []).append(item)
        self._keep(whole)

    def add_source(self, area: Any = None, *, route: Any = None, **keys: Any) -> None:
        """People who start in an `area` with their `count`, or at `positions`. `route` is one id or a list."""
        if getattr(keys.get("positions"), "geom_type", "") == "Point":
            keys["positions"] = [keys["positions"]]
        self.add("sources", area=area, route=[route] if isinstance(route, str) else route, **keys)

    def add_target(self, id: str, area: Any, **keys: Any) -> None:
        """A place that routes can name. Whoever touches the last one of their route leaves."""
        self.add("targets", id=id, area=area, **keys)

    def add_line(self, id: str, line: Any, **keys: Any) -> None:
        """A line that counts who crosses it: two points, or a shapely line."""
        start, end = ends_of(line)
        self.add("measurements.lines", id=id, from_=start, to=end, **keys)

    def add_area(self, id: str, area: Any, **keys: Any) -> None:
        """An area in which density and speed are measured."""
        self.add("measurements.areas", id=id, area=area, **keys)

    def check(self) -> dict[str, Any]:
        """Does all that a run does before its first step. It raises an `InputError` with every problem at once."""
        overview = dict(call("check", {"scenario": self._source([])}, plugins=self._plugins.values()))
        warn(f"{problem['cause']}; {problem['remedy']}" for problem in overview["warnings"])
        return overview

    def run(
        self,
        out: PathLike | None = None,
        *,
        seed: int | None = None,
        model: ModelLike | None = None,
        route_rule: RouteRule | None = None,
        set: Mapping[str, Any] | None = None,
        threads: int | None = None,
        trajectories: bool = True,
        report: bool = True,
        progress: Progress | None = None,
    ) -> Run:
        """Runs to the end, and writes the run folder `out` or a temporary one.

        `seed`, `model`, `route_rule` and the values that `set` has by their paths hold for this run alone. `progress`
        is called now and then with a share from 0 to 1 and a message. People getting stuck is a result, with a warning.
        """
        own, folder = self.copy(), Folder(out, "run")
        source = own._source(own._settings(seed, model, route_rule, set))
        options = {"scenario": source, "trajectories": trajectories, "report": report}
        reply = call("run", options, plugins=own._plugins.values(), out=folder, threads=threads, progress=progress)
        return Run._made(reply, folder)

    def start(
        self,
        out: PathLike | None = None,
        *,
        seed: int | None = None,
        model: ModelLike | None = None,
        route_rule: RouteRule | None = None,
        set: Mapping[str, Any] | None = None,
        threads: int | None = None,
        trajectories: bool = True,
        report: bool = True,
    ) -> Simulation:
        """The same as `run`, for you to step and to steer."""
        own = self.copy()
        source = own._source(own._settings(seed, model, route_rule, set))
        return Simulation(source, list(own._plugins.values()), Folder(out, "run"), threads, trajectories, report)
