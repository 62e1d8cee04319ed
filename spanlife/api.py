"""The front door in Python: assess a bridge, run a case file, reopen results, read users' tables."""

from pathlib import Path
from typing import Any

from dynamics.traffic.measured import MeasuredTraffic
from fatigue.inputs import MPA
from spanlife.analyses import find_analysis, pipeline
from spanlife.assessing import Results, assess
from spanlife.assessment.cracks import Crack
from spanlife.assessment.design.aashto import AashtoFatigue
from spanlife.assessment.design.basis import Design
from spanlife.assessment.design.fatigue_limit import FatigueLimit
from spanlife.assessment.design.lambda_method import RailLambda, RoadLambda
from spanlife.assessment.design.sheet import Sheet
from spanlife.assessment.ranking.load_cycles import LoadCycle
from spanlife.assessment.ranking.search import WeldSearch, find_welds
from spanlife.assessment.reliability import Reliability
from spanlife.assessment.scatter import Scatter
from spanlife.assessment.traffic import Crossings, Period
from spanlife.assessment.vibration import Dynamics
from spanlife.assessment.weld import Weld
from spanlife.calibrating import calibrate
from spanlife.cases import read_source
from spanlife.errors import CaseWarning, InputError
from spanlife.load_cases import assess_load_cases
from spanlife.runtime.console import progress_bars
from spanlife.runtime.executors import chosen_executor, cluster_executor, local_executor
from spanlife.runtime.kept_warnings import collected_warnings
from spanlife.storage import open_modes, open_results
from spanlife.tables import read_record, read_spectrum, read_table, read_vehicle
from spanlife.tables.weighed import read_traffic
from submodel.junctions.edits import WeldEdit

__all__ = [
    "MPA",
    "AashtoFatigue",
    "CaseWarning",
    "Crack",
    "Crossings",
    "Design",
    "Dynamics",
    "FatigueLimit",
    "InputError",
    "LoadCycle",
    "MeasuredTraffic",
    "Period",
    "RailLambda",
    "Reliability",
    "Results",
    "RoadLambda",
    "Scatter",
    "Sheet",
    "Weld",
    "WeldEdit",
    "WeldSearch",
    "assess",
    "assess_load_cases",
    "calibrate",
    "cluster_executor",
    "find_welds",
    "local_executor",
    "open_modes",
    "open_results",
    "read_case",
    "read_record",
    "read_spectrum",
    "read_table",
    "read_traffic",
    "read_vehicle",
    "run_case",
]


def read_case(case: str | Path) -> dict[str, Any]:
    """A moving-load case as the arguments of `assess`: ``assess(**read_case("bridge.toml"))``.

    The mapping holds plain library objects, and a study may replace any of them. Its ``bridge.template`` is what a
    built-in kind of structure was built from. A load-cases case gives the arguments of `assess_load_cases`.

    Args:
        case: A TOML file, or a built-in case such as "alcacer".
    """
    with collected_warnings() as notes:
        source = read_source(case)
        analysis = find_analysis(source)
        if source.data["analysis"] not in ("moving-load", "load-cases"):
            raise source.error(
                "only a moving-load or a load-cases case is an assessment; use run_case", "analysis"
            )
        return source.validate(analysis.Case).arguments(source) | {"warnings": notes}


def run_case(
    case: str | Path,
    out: str | Path,
    *,
    executor: Any = None,
    all_welds: bool = False,
    fresh: bool = False,
    progress: bool = False,
) -> dict[str, Any]:
    """Do what ``spanlife run CASE --out OUT`` does, and return the content of results.json.

    Args:
        case: A TOML file, or a built-in case such as "alcacer".
        out: The folder for the results.
        executor: A ``concurrent.futures`` executor, a Dask client or its address; by default this machine's cores.
        all_welds: Find and rank every weld of the steel shells.
        fresh: Reuse nothing that `out` holds.
        progress: Show progress on standard error.
    """
    with progress_bars(enabled=progress) as bars, chosen_executor(executor) as chosen:
        return pipeline.run(
            case, out, progress=bars, executor=chosen, fresh=fresh, all_welds=all_welds
        ).results
