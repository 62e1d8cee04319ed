"""Turn a report into one HTML file that needs nothing else."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib.resources import files
from importlib.util import cache_from_source, find_spec
from numbers import Real
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from spanlife.report.blocks import Cell, Listing, Report, Table
from spanlife.report.numbers import format_number
from spanlife.report.plots import Plot, plotly_figure
from spanlife.report.scene import Scene
from spanlife.report.scene_data import ScenePacker
from spanlife.standards import caveats, standard_values


def render(
    report: Report,
    *,
    title: str,
    warnings: Sequence[str] | None = (),
    case_text: str = "",
    versions: Mapping[str, str] | None = None,
) -> str:
    """The page of a report, with the run's warnings under the verdict and its case file at the end.

    `warnings` is None for a page that comes from no run.
    """
    assumptions, unconfirmed = _split_caveats(report.assumptions)
    return _template().render(
        report=report,
        sections=[section for section in report.sections if section.blocks],
        title=title,
        warnings=None if warnings is None else list(dict.fromkeys(warnings)),
        assumptions=assumptions,
        unconfirmed=unconfirmed,
        case_text=case_text,
        versions=versions or {},
        drawings=_Drawings(),
        asset=_asset,
        plotly=_plotly,
    )


class _CompiledTemplates(jinja2.FileSystemBytecodeCache):
    """Compiling the template takes a third of a page's time, so it is kept with the package's own bytecode."""

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        with suppress(OSError):  # The package may be installed read-only.
            Path(self.directory).mkdir(exist_ok=True)
            super().dump_bytecode(bucket)


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("spanlife.report", "assets"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        bytecode_cache=_CompiledTemplates(str(Path(cache_from_source(__file__)).parent)),
    )
    environment.filters.update(cell=_cell, kind=lambda block: type(block).__name__, numeric=_numeric_columns)
    environment.filters["has_listing"] = lambda sections: any(
        isinstance(block, Listing) for section in sections for block in section.blocks
    )
    return environment.get_template("page.html.j2")


def _split_caveats(assumptions: Sequence[str]) -> tuple[list[str], Table]:
    """The sentences on unconfirmed values of standards are taken out, to make a table."""
    known = {text: value for key, value in standard_values().items() for text in caveats([key])}
    values = [known[text] for text in dict.fromkeys(assumptions) if text in known]
    table = Table(
        ["What", "Value", "Clause", "Basis"],
        [[value.what, value.value, value.clause, value.basis] for value in values],
        "A recalled value has not been confirmed in its standard, and an assumed one has no source. "
        "Check each before you rely on the result.",
    )
    return [text for text in assumptions if text not in known], table


class _Drawings:
    """Gathers the data of plots and scenes while the template lays them out."""

    def __init__(self) -> None:
        self.plots: list[dict[str, Any]] = []
        self.scenes: list[dict[str, Any]] = []
        self.listings: list[dict[str, Any]] = []
        self._packer = ScenePacker()

    def add_plot(self, plot: Plot) -> int:
        self.plots.append(plotly_figure(plot))
        return len(self.plots) - 1

    def add_scene(self, scene: Scene) -> int:
        self.scenes.append(self._packer.pack(scene))
        return len(self.scenes) - 1

    def add_listing(self, listing: Listing) -> int:
        rows = [list(map(_sortable, row)) for row in listing.rows]
        self.listings.append(
            {"columns": listing.columns, "rows": rows, "shown": listing.shown, "named": listing.named}
        )
        return len(self.listings) - 1

    def data(self) -> dict[str, Any]:
        return {
            "plots": self.plots,
            "scenes": self.scenes,
            "listings": self.listings,
            "arrays": self._packer.arrays,
        }


def _cell(value: Cell, digits: int = 4) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return format_number(value, digits) if isinstance(value, Real) else str(value)


def _sortable(value: Cell) -> Cell:
    """JSON has no infinity."""
    if isinstance(value, float):
        return float(f"{value:.5g}") if math.isfinite(value) else "infinite"
    return value


def _numeric_columns(table: Table) -> list[bool]:
    return [any(isinstance(row[index], Real) for row in table.rows) for index in range(len(table.columns))]


def _asset(name: str) -> Markup:
    return Markup((files("spanlife.report") / "assets" / name).read_text(encoding="utf-8"))


def _plotly() -> Markup:
    """Plotly's script is read without importing the package, if it lies where it is known to."""
    spec = find_spec("plotly")
    if spec and spec.origin and (script := Path(spec.origin).parent / "package_data/plotly.min.js").is_file():
        return Markup(script.read_text(encoding="utf-8"))
    from plotly.offline import get_plotlyjs

    return Markup(get_plotlyjs())
