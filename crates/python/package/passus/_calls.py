"""The way into the compiled half: Python's values as JSON, and folders for results."""

import json
import os
import pickle
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from . import _native
from ._errors import refusal, warn
from ._plugins import Model, Plugin
from ._workers import Workers

PathLike = str | os.PathLike[str]
Progress = Callable[[float, str], object]


class Section(dict[str, Any]):
    """A scenario's `model`, with the functions that it names."""

    plugins: Iterable[Plugin] = ()


def plain(value: Any, plugins: dict[str, Plugin] | None = None) -> Any:
    """A copy that JSON can hold. Each `Model` in it becomes its section of a scenario, and is noted in `plugins`."""
    if value is None or isinstance(value, str | bool | int):
        return value
    if isinstance(value, float):
        if value - value != 0:
            raise refusal(f"{value} is not a finite number", "give a number such as 1.5")
        return float(value)
    if isinstance(value, Model) and plugins is not None:
        return value._note_in(plugins)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Section) and plugins is not None:
        for plugin in value.plugins:
            plugin._note_in(plugins)
    if isinstance(value, Mapping):
        return {str(key): plain(member, plugins) for key, member in value.items()}
    if hasattr(value, "geom_type"):
        return shape(value)
    if hasattr(value, "tolist"):
        return plain(value.tolist(), plugins)
    if isinstance(value, Iterable) and not isinstance(value, set | frozenset | bytes):
        return [plain(item, plugins) for item in value]
    hint = "; make it a passus.Model, or a passus.RouteRule for route_rule=" if callable(value) else ""
    raise TypeError(f"passus cannot use a {type(value).__name__} here{hint}")


def shape(geometry: Any) -> Any:
    """Areas are WKT, and points and lines their coordinates."""
    import shapely

    if geometry.geom_type not in ("Point", "MultiPoint", "LineString", "LinearRing"):
        return shapely.to_wkt(geometry, rounding_precision=-1, output_dimension=2)
    corners = plain(shapely.get_coordinates(geometry))
    return corners[0] if geometry.geom_type == "Point" and corners else corners


class Folder:
    """Where results go. Without a path it is temporary, and is deleted with the last object that needs it."""

    def __init__(self, path: PathLike | None, name: str = "results") -> None:
        self._is_temporary = path is None
        if path is None:
            parent = tempfile.mkdtemp(prefix="passus-")
            weakref.finalize(self, _delete, parent, os.getpid())
            path = Path(parent, name)
        self.path = whole_path(path)

    def __reduce__(self) -> tuple[type["Folder"], tuple[Path]]:
        if self._is_temporary:
            raise pickle.PicklingError("these results are in a temporary folder; give out=, or pass on their tables")
        return Folder, (self.path,)


def whole_path(path: PathLike) -> Path:
    return Path(path).expanduser().absolute()


def read_text(path: PathLike, name_in_folder: str = "") -> tuple[str, str]:
    """The path and the text of a file in any usual encoding, or of the one with this name in a folder."""
    file, text, is_guessed = call("read_text", {"file": Path(path).expanduser(), "name_in_folder": name_in_folder})
    warn([f"{file} is not Unicode, and was read as Windows-1252; save it as UTF-8 if names look wrong"] * is_guessed)
    return file, text


def _delete(folder: str, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def checked_threads(threads: int | None) -> int | None:
    if threads is not None and threads < 1:
        raise refusal(f"there cannot be {threads} threads", "give 1 or more, or None for all cores")
    return threads


def call(
    name: str,
    options: Mapping[str, Any],
    *,
    plugins: Iterable[Plugin] = (),
    out: Folder | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Any:
    plugins, text = list(plugins), json.dumps({name: plain(options)})
    workers = None if executor is None else Workers(executor, plugins)
    try:
        host = _native.Host(plugins, workers)
        return json.loads(_native.call(text, host, out.path if out else None, checked_threads(threads), progress))
    finally:
        if workers:
            workers.close()
