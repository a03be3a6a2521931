"""What a study gives: its figures, their words, and its folder."""

import html
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._calls import Folder, Section
from ._errors import warn
from ._plugins import Plugin

if TYPE_CHECKING:
    import pandas


def framed(report: Path, height: int, style: str = "") -> str | None:
    """A page for a notebook. It gets no origin, so that it cannot reach the notebook's."""
    if not report.is_file():
        return None
    page = html.escape(report.read_text(encoding="utf-8").replace("</head>", f"<style>{style}</style></head>", 1))
    look = f"width: 100%; height: {height}px; border: 0"
    return f'<iframe title="passus" sandbox="allow-scripts allow-downloads" style="{look}" srcdoc="{page}"></iframe>'


class Result(Mapping[str, Any]):
    """The figures that the command prints with `--json`. It prints in words, and a notebook shows its report."""

    def __init__(self, reply: tuple[dict[str, Any], str], folder: Folder | None) -> None:
        (self._figures, self._words), self._folder = reply, folder
        warn(self._figures.get("warnings", []))

    @property
    def folder(self) -> Path | None:
        """Where its report and tables are. Unless `out` named it, it is deleted with this object."""
        return self._folder.path if self._folder else None

    def __getitem__(self, key: str) -> Any:
        return self._figures[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __repr__(self) -> str:
        return self._words

    def _repr_html_(self) -> str | None:
        return framed(self.folder / "report.html", 700) if self.folder else None

    def table(self, name: str) -> "pandas.DataFrame":
        """One of the folder's CSV tables, by its name without the ending."""
        import pandas

        tables = {file.stem: file for file in sorted(self.folder.glob("*.csv"))} if self.folder else {}
        if name not in tables:
            raise KeyError(f"there is no table {name!r}, only {list(tables)}; a measurement has them with out=")
        return pandas.read_csv(tables[name])


class Ensemble(Result):
    """The result of `ensemble`."""

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each run, with its case, its seed and all its figures."""
        return self.table("runs")


class Calibration(Result):
    """The result of `calibrate`."""

    def __init__(self, reply: tuple[dict[str, Any], str], folder: Folder, plugins: list[Plugin]) -> None:
        super().__init__(reply, folder)
        self._model = Section(json.loads((folder.path / "preset.json").read_text(encoding="utf-8"))["model"])
        self._model.plugins = plugins

    @property
    def fitted(self) -> dict[str, float]:
        """The value that was found for each parameter."""
        return {parameter["key"]: parameter["value"] for parameter in self["parameters"]}

    @property
    def model(self) -> dict[str, Any]:
        """The model and any route rule with those values, as a scenario's `model` takes it."""
        return self._model
