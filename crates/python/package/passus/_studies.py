"""Many runs: ensembles, route assignment, calibration and comparison."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any, Literal

from ._calls import Folder, PathLike, Progress, call, plain, read_text
from ._errors import refusal, warn
from ._plugins import Model, Plugin, RouteRule
from ._results import Calibration, Ensemble, Result
from ._scenario import ModelLike, Scenario, section, with_files_from
from ._trajectories import Trajectories

Goal = Literal["nash", "system"]
Method = Literal["nelder-mead", "evolution", "regression"]
Datum = Trajectories | Mapping[str, Any]
"""A recording, or an item of a study file's `data`. Its `recording` and `scenario` may be the package's objects."""


def _opened(scenario: Scenario | PathLike) -> Scenario:
    return scenario.copy() if isinstance(scenario, Scenario) else Scenario.load(scenario)


def _texts(values: Any, plugins: dict[str, Plugin]) -> list[str]:
    """As the command line has them, where a word needs no quotes."""
    listed = plain(values, plugins)
    if not isinstance(listed, list):
        raise refusal(f"{values!r} is no list of values", "give several, as in [50, 100]")
    return [value if _is_word(value) else json.dumps(value) for value in listed]


def _is_word(value: object) -> bool:
    return isinstance(value, str) and value[:1].isalpha() and value not in ("true", "false", "null")


def _whole_model(scenario: Scenario, model: Any, route_rule: RouteRule | None) -> Any:
    return json.loads(scenario._settings(model=section(model), route_rule=route_rule)[0][1])


def _margin(precision: float | str | None) -> tuple[float, bool] | None:
    text = str(precision).strip()
    try:
        return None if precision is None else (float(text.rstrip("%")) / (100 if "%" in text else 1), "%" in text)
    except ValueError:
        raise refusal(f"{precision!r} is no precision", "give it like '2%', or like 1.5 in the figure's unit") from None


def _positive(**counts: int | None) -> None:
    for key, count in counts.items():
        if count is not None and count < 1:
            raise refusal(f"there cannot be {count} {key}", "give 1 or more")


def ensemble(
    scenario: Scenario | PathLike,
    runs: int | None = None,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    uncertain: Mapping[str, tuple[float, float] | list[Any]] | None = None,
    against: Scenario | PathLike | None = None,
    precision: float | str | None = None,
    figure: str = "egress_time",
    seed: int | None = None,
    model: ModelLike | None = None,
    route_rule: RouteRule | None = None,
    maps: bool = True,
    out: PathLike | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Ensemble:
    """Runs a scenario on `runs` seeds, and gives its figures with confidence intervals, as `passus ensemble` does.

    `vary` makes a case of each combination of values, by their paths. `uncertain` draws a value for each run, from a
    tuple of its ends or from a list. The `executor` may be any of `concurrent.futures`, or a Dask client, and changes
    no result. Runs that `out` holds already are not made again.
    """
    _positive(runs=runs)
    own, other = _opened(scenario), None if against is None else _opened(against)
    sources = [one and one._source(one._settings(seed, model, route_rule)) for one in (own, other)]
    plugins = own._plugins
    for plugin in other._plugins.values() if other else ():
        plugin._note_in(plugins)
    vary, uncertain = dict(vary or {}), dict(uncertain or {})
    for path in (path for path, values in uncertain.items() if getattr(values, "shape", None) == (2,)):
        raise refusal(f"the array for {path} could be a range or two values", "give a tuple, or a list")
    for values in (vary, uncertain):
        if "model" in values:
            # Each keeps the route rule.
            values["model"] = [_whole_model(own, model, route_rule) for model in values["model"]]
    drawn = [
        (path, values, []) if isinstance(values, tuple) and len(values) == 2 else (path, None, _texts(values, plugins))
        for path, values in uncertain.items()
    ]
    cases = {
        "runs": runs,
        "vary": [(path, _texts(values, plugins)) for path, values in vary.items()],
        "uncertain": drawn,
        "against": sources[1],
        "precision": _margin(precision),
        "figure": figure,
        "maps": maps,
    }
    options, folder = {"scenario": sources[0], "cases": cases}, Folder(out)
    reply = call(
        "ensemble", options, plugins=plugins.values(), out=folder, threads=threads, executor=executor, progress=progress
    )
    result = Ensemble(reply, folder)
    if result["troubles"]:
        warn([f"{len(result['troubles'])} runs failed or ended with people stuck; 'troubles' lists them"])
    return result


def assign(
    scenario: Scenario | PathLike,
    goal: Goal | Sequence[Goal] = "nash",
    *,
    rounds: int | None = None,
    slice: float | None = None,
    changes: bool = True,
    seed: int | None = None,
    model: ModelLike | None = None,
    out: PathLike | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Lets people learn their routes, as `passus assign` does. `Scenario.load(result.folder)` has the final plans."""
    _positive(rounds=rounds)
    own, folder, goals = _opened(scenario), Folder(out), [goal] if isinstance(goal, str) else goal
    source = own._source(own._settings(seed, model))
    options = {"scenario": source, "goals": goals, "rounds": rounds, "slice": slice, "changes": changes}
    reply = call("assign", options, plugins=own._plugins.values(), out=folder, threads=threads, progress=progress)
    return Result(reply, folder)


def _item(datum: Datum, plugins: dict[str, Plugin]) -> Any:
    item = {"recording": datum} if isinstance(datum, Trajectories) else dict(datum)
    if isinstance(recording := item.get("recording"), Trajectories):
        item = recording._options | item | {"recording": recording.path}
    if isinstance(scenario := item.get("scenario"), Scenario):
        item["scenario"] = with_files_from(scenario.to_dict(), scenario._folder, None)
        for plugin in scenario._plugins.values():
            plugin._note_in(plugins)
    return plain(item, plugins)


def _study(data: Datum | Iterable[Datum] | PathLike) -> tuple[Scenario, list[Datum]]:
    """A study is handled as a scenario is. The data must outlive it, as their files may be temporary."""
    items: list[Datum] = []
    study = Scenario()
    if isinstance(data, str | os.PathLike) and not isinstance(data, Trajectories):
        if not (str(data).lower().endswith(".json") or Path(data, "study.json").is_file()):
            return _study(Trajectories(data))
        file, study._text = read_text(data, "study.json")
        study._file, study._folder = file, Path(file).absolute().parent
    else:
        given = [data] if isinstance(data, Trajectories | Mapping) else data
        items = [datum if isinstance(datum, Trajectories | Mapping) else Trajectories(datum) for datum in given]
        study._keep({"data": [_item(datum, study._plugins) for datum in items]})
    return study, items


def calibrate(
    data: Datum | Sequence[Datum] | PathLike,
    *,
    model: ModelLike | None = None,
    route_rule: RouteRule | None = None,
    fit: Mapping[str, tuple[float, float] | None] | Sequence[str] | None = None,
    method: Method | None = None,
    evaluations: int | None = None,
    seeds: int | None = None,
    seed: int | None = None,
    out: PathLike | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Calibration:
    """Fits a model's parameters to recordings, curves or measured figures, as `passus calibrate` does.

    `data` is a study file, one datum or several. `fit` names the parameters, perhaps with their bounds. The default is
    those of a `Model` or a `RouteRule` that have bounds, or else the model's main ones. `executor` is as in `ensemble`.
    """
    (study, _data), folder = _study(data), Folder(out)
    bounds = fit if isinstance(fit, Mapping) else dict.fromkeys([fit] if isinstance(fit, str) else fit or ())
    values = {"method": method, "evaluations": evaluations, "seeds": seeds}
    given: dict[str, Any] = {key: value for key, value in values.items() if value is not None}
    given |= {"fit": {key: () if ends is None else ends for key, ends in bounds.items()}} if bounds else {}
    source = study._source(study._settings(seed, None if model is None else section(model), route_rule, given))
    plugins = study._plugins.values()
    reply = call(
        "calibrate",
        {"study": source},
        plugins=plugins,
        out=folder,
        threads=threads,
        executor=executor,
        progress=progress,
    )
    return Calibration(reply, folder, list(plugins))


def compare(
    data: Datum | Sequence[Datum] | PathLike,
    models: Sequence[ModelLike] | None = None,
    *,
    method: Method | None = None,
    evaluations: int | None = None,
    seeds: int | None = None,
    seed: int | None = None,
    out: PathLike | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Result:
    """Fits each of the `models` to recordings by each measure, and judges each fit by all, as `passus compare` does.

    A model's name may have its preset, as in "social-force:seer-c". The default is Seer's seven.
    """
    (study, _data), folder = _study(data), Folder(out)
    contenders = [
        {"name": own.name if isinstance(own, Model) else own if isinstance(own, str) else "", "model": section(own)}
        for own in ([models] if isinstance(models, str | Model | Mapping) else models or ())
    ]
    values = {"models": contenders or None, "method": method, "evaluations": evaluations, "seeds": seeds}
    source = study._source(study._settings(seed, values={key: own for key, own in values.items() if own is not None}))
    plugins = study._plugins.values()
    reply = call(
        "compare", {"study": source}, plugins=plugins, out=folder, threads=threads, executor=executor, progress=progress
    )
    return Result(reply, folder)
