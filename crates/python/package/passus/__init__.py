"""passus simulates crowds on foot, and measures real and simulated ones alike.

Begin with `Scenario`. Lengths are in metres and times in seconds.
"""

from ._errors import Doubt, Error, InputError, OutputError
from ._native import VERSION as __version__
from ._plugins import Crowd, Fork, Model, Neighbours, RouteRule, Walls
from ._results import Calibration, Ensemble, Result
from ._scenario import Scenario
from ._simulation import Simulation
from ._studies import assign, calibrate, compare, ensemble
from ._trajectories import Run, Trajectories

__all__ = [
    "Calibration",
    "Crowd",
    "Doubt",
    "Ensemble",
    "Error",
    "Fork",
    "InputError",
    "Model",
    "Neighbours",
    "OutputError",
    "Result",
    "RouteRule",
    "Run",
    "Scenario",
    "Simulation",
    "Trajectories",
    "Walls",
    "__version__",
    "assign",
    "calibrate",
    "compare",
    "ensemble",
]
