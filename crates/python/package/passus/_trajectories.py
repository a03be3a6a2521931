"""Trajectories of any origin, and the runs that have them."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from ._calls import Folder, PathLike, call, plain, read_text, whole_path
from ._errors import refusal, warn
from ._results import Result, framed

if TYPE_CHECKING:
    import pandas
    import pedpy
    import pyarrow
    import shapely

Unit = Literal["m", "cm", "mm", "ft"]

USUAL_FPS = 10.0
ONLY_THE_REPLAY = "main > :not(section:has(canvas)), header, footer { display: none !important }"


def ends_of(line: Any) -> list[Any]:
    ends = plain(line)
    if not isinstance(ends, list) or len(ends) != 2:
        raise refusal(f"{line} is not a line between two points", "give it like ((0, 0), (0, 2))")
    return ends


class Trajectories:
    """A trajectory file of any format that passus reads, or a run folder, and what that does not say itself.

    `geometry` is the walkable area: a shapely shape, a WKT file or a scenario file. `floor` picks one of several.
    """

    def __init__(
        self,
        path: PathLike,
        *,
        fps: float | None = None,
        unit: Unit | None = None,
        geometry: "PathLike | shapely.Geometry | None" = None,
        floor: str | None = None,
    ) -> None:
        self.path = whole_path(path)
        self._folders: list[Folder] = []
        if hasattr(geometry, "geom_type") or (isinstance(geometry, str) and geometry.rstrip().endswith("))")):
            self._folders.append(Folder(None, "geometry.wkt"))
            self._folders[0].path.write_text(str(plain(geometry)), encoding="utf-8")
            geometry = self._folders[0].path
        place = None if geometry is None else whole_path(geometry)
        self._options = {"fps": fps, "unit": unit, "geometry": place, "floor": floor}

    @staticmethod
    def from_table(table: "pandas.DataFrame | pyarrow.Table", **options: Any) -> "Trajectories":
        """From the columns `id`, `t` or `frame`, `x`, `y` and perhaps `floor`. The options are those of the class."""
        file = Folder(None, "table.csv")
        (table.to_pandas() if hasattr(table, "to_pandas") else table).to_csv(file.path, index=False)
        options.setdefault("unit", "m")
        trajectories = Trajectories(file.path, **options)
        trajectories._folders.append(file)
        return trajectories

    def __repr__(self) -> str:
        return f"Trajectories({str(self.path)!r})"

    def __fspath__(self) -> str:
        return str(self.path)

    def _recording(self) -> dict[str, Any]:
        return {"path": self.path} | self._options

    def convert(self, file: PathLike, *, fps: float | None = None) -> None:
        """Writes the format that `file` is named for: the stored rows, or `fps` evenly timed frames a second."""
        warn(call("convert", {"recording": self._recording(), "to": file, "fps": fps})["warnings"])

    def to_arrow(self, *, fps: float | None = None) -> "pyarrow.Table":
        """The columns `id`, `t`, `x`, `y` and `floor`: the stored rows, or `fps` evenly timed frames a second.

        A person moves in a straight line between two of their rows. In a run of a stepping model, these are footfalls.
        """
        import pyarrow.parquet

        file = Folder(None, "rows.parquet")
        self.convert(file.path, fps=fps)
        with pyarrow.parquet.ParquetFile(file.path) as parquet:
            return parquet.read().replace_schema_metadata(parquet.metadata.metadata)

    def to_pandas(self, *, fps: float | None = None) -> "pandas.DataFrame":
        """The same as `to_arrow`."""
        return self.to_arrow(fps=fps).to_pandas()

    def to_pedpy(self, *, fps: float | None = None, floor: str | None = None) -> "pedpy.TrajectoryData":
        """One floor's frames for PedPy: at `fps`, or else at their own rate, or at 10 a second if they have none."""
        import pedpy

        table = self.to_arrow(fps=fps)
        stated = (table.schema.metadata or {}).get(b"passus.fps")
        if stated is None and fps is None:
            return self.to_pedpy(fps=USUAL_FPS, floor=floor)
        rate, rows = fps or float(stated or 0), table.to_pandas()
        rows = rows[rows["floor"] == self._one_floor(list(rows["floor"].unique()), floor)]
        frames = rows.assign(frame=(rows["t"] * rate).round()).astype({"id": "int64", "frame": "int64"})
        return pedpy.TrajectoryData(frames[["id", "frame", "x", "y"]].reset_index(drop=True), rate)

    def walkable(self, floor: str | None = None) -> "shapely.Geometry":
        """A floor's walkable area, as `pedpy.WalkableArea` takes it."""
        import shapely

        floors = dict(call("floors", {"recording": self._recording()}))
        text = floors[self._one_floor(list(floors), floor)]
        if text is None:
            raise refusal(f"the walls of {self.path} are not known", "give its geometry")
        return shapely.from_wkt(text)

    def _one_floor(self, floors: list[str], floor: str | None) -> str:
        named = floor or self._options["floor"] or (floors[0] if len(floors) == 1 else None)
        if named not in floors:
            raise refusal(f"the floors are {floors}", "name one of them with floor=")
        return str(named)

    def measure(
        self,
        *,
        lines: Iterable[Any] = (),
        areas: Iterable[Any] = (),
        travel_times: Iterable[tuple[str, str]] = (),
        frames: tuple[int, int] | None = None,
        during: tuple[float, float] | None = None,
        frame_step: int | None = None,
        voronoi_cutoff: float | None = None,
        gaussian_sigma: float | None = None,
        cell_size: float | None = None,
        jam_density: float | None = None,
        jam_speed: float | None = None,
        interval: float | None = None,
        individuals: bool = False,
        out: PathLike | None = None,
    ) -> Result:
        """Flows, densities, speeds and jams, with the options of `passus measure`.

        Each of `lines` is two points or a shapely line, and each of `areas` a shapely shape or WKT. Their ids are
        "1", "2" and so on. With `out` there are also a report, maps and tables.
        """
        options = {key: value for key, value in locals().items() if key not in ("self", "out")}
        instruments = options | {
            "lines": [ends_of(line) for line in ([lines] if hasattr(lines, "geom_type") else lines)],
            "areas": [areas] if hasattr(areas, "geom_type") or isinstance(areas, str) else areas,
        }
        folder = None if out is None else Folder(out)
        return Result(call("measure", {"recording": self._recording(), "instruments": instruments}, out=folder), folder)


class Run(Trajectories):
    """A run folder. It prints in words, and a notebook shows its replay."""

    def __init__(self, folder: PathLike, *, fps: float | None = None, floor: str | None = None) -> None:
        super().__init__(folder, fps=fps, floor=floor)
        _, text = read_text(self.path / "summary.json")
        self.summary: dict[str, Any] = json.loads(text)
        """What `passus run --json` prints."""
        self._words = f"Run({str(self.path)!r})"

    @staticmethod
    def _made(reply: tuple[dict[str, Any], str], folder: Folder) -> "Run":
        run = Run(folder.path)
        run._words = reply[1]
        run._folders.append(folder)
        stuck = [run._words.splitlines()[0]] if run.summary["status"] == "stuck" else []
        warn(run.summary["warnings"] + stuck)
        return run

    @property
    def egress_time(self) -> float | None:
        """When the last person arrived. None unless everybody did."""
        time: float | None = self.summary["egress_time"]
        return time

    @property
    def report(self) -> Path:
        """Its page. Unless `out` named the folder, that is deleted with this object."""
        return self.path / "report.html"

    def __repr__(self) -> str:
        return self._words

    def _repr_html_(self) -> str | None:
        return framed(self.report, 760, ONLY_THE_REPLAY if (self.path / "trajectories.parquet").is_file() else "")
