"""Every key of every kind of case changes the result, or is refused, or is said to change nothing.

To cover a new key, give it a value that matters in one of the cases in ``keys/``, or in a new one. A number, a switch
or a choice is then changed for you, and the result must change. Any other key needs its second value under ``[other]``
in that file, by its path; it may be one that the case leaves out. A key is tried in the first file that has it, by
name, and in each one that names it under ``[other]``.

``[test]`` says what the result is, by `observe`: see ``OBSERVERS``. ``long = true`` marks a slow case.
"""

import copy
import re
import tomllib
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest
from pydantic import BaseModel

import spanlife as sl
from dynamics.response.influence import placed
from spanlife.analyses import KINDS, Job, find_analysis, pipeline
from spanlife.assessment.steps import step_key
from spanlife.assessment.summary import summary
from spanlife.cases import CaseSource
from spanlife.cases.us_keys import us_spellings
from spanlife.runtime.output_folder import OutputFolder, plain
from support.case_keys import write_files

CASES = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
    for path in sorted((Path(__file__).parent / "keys").glob("*.toml"))
}
# Words about the run, which would differ even if its figures did not.
ECHOES = ("assumptions", "description", "reused", "unconfirmed", "samples", "method", "target_beta", "years")


# What counts as the result


def figures(tree):
    if isinstance(tree, dict):
        return {key: figures(value) for key, value in tree.items() if key not in ECHOES}
    if isinstance(tree, list):
        return list(map(figures, tree))
    return float(f"{tree:.9g}") if isinstance(tree, float) else tree


def of_run(case, source, memory):
    """The figures of results.json, the verdict, and the files."""
    with OutputFolder(source.folder / "out") as output:
        outcome = pipeline._outcome(find_analysis(source).run, case, Job(source, output))
        own = [note for note in outcome.report.assumptions if note in case.assumptions]
        sizes = [output.stage(name).stat().st_size for name in list(output.staged) if name.endswith(".vtu")]
        return figures(plain(outcome.results)), outcome.report.verdict.status, sizes, source.title, own


def of_assessment(case, source, memory):
    """The figures of a moving-load case. It reuses the first run, so a stale step fails too."""
    results = sl.assess(**case.arguments(source), reuse=memory.get("first"), executor=memory["executor"])
    memory.setdefault("first", results)
    return figures(plain(summary(results))), results.motion and len(results.motion.time)


def of_report(case, source, memory):
    """All that a reader sees."""
    with OutputFolder(source.folder / "page") as output:
        outcome = find_analysis(source).run(case, Job(source, output))
    outcome = outcome.shown()
    sheets = [(page.title_block, len(page.sections)) for page in outcome.pages.values()]
    return (
        source.title,
        outcome.report.assumptions,
        str(outcome.report.verdict),
        outcome.report.inputs,
        sheets,
    )


def of_model(case, source, memory):
    """The finite-element model and its own welds, without a solve."""
    bridge = case.bridge(source)
    return (
        bridge.model.fingerprint(),
        bridge.track.down.tolist(),
        [each.description for each in bridge.welds.values()],
        [getattr(bridge.template, name, None) for name in ("weld_leg", "known_welds")],
        [(each.category, each.factor) for each in bridge.nominal_welds.values()],
    )


def of_loads(case, source, memory):
    """The nodal loads of the lanes."""
    bridge = case.bridge(source)
    loads = [placed(bridge.model, lane).loads for lane in bridge.lanes.values()]
    return list(bridge.lanes), step_key("", [(each.weights, each.patterns) for each in loads])


def of_placement(case, source, memory):
    arguments = case.arguments(source)
    return [weld.place(arguments["bridge"].model).placement.axes.tolist() for weld in arguments["welds"]]


def of_solid(case, source, memory):
    """The mesh of a detail, with its toes and its cut."""
    solid = case.detail.build(source, "detail")
    solid = solid if isinstance(solid, sl.Detail) else solid.mesh()
    return step_key("", solid.model.fingerprint(), solid.toes, solid.cut_nodes, solid.notches)


OBSERVERS = {
    each.__name__[3:]: each
    for each in (of_run, of_assessment, of_report, of_model, of_loads, of_placement, of_solid)
}


# The keys

PARTS = {"model": ["structure", "adjust"], "loads": ["lane"], "placement": [], "solid": ["detail"]}


def tables_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
        for field in annotation.model_fields.values():
            yield from tables_in(field.annotation)
    for inner in get_args(annotation):
        yield from tables_in(inner)


def fields_of(table):
    return {field.alias or name: (name, field) for name, field in table.model_fields.items()}


@cache
def every_table():
    cases = [import_module(f"spanlife.analyses.{module}").Case for module in KINDS.values()]
    return {table for case in cases for table in tables_in(case)}


def label(table, key):
    """A table that extends another whole table shares that one's keys."""
    owner = [table, *(base for base in table.__mro__ if base in every_table() and key in fields_of(base))][-1]
    return f"{owner.__module__.removeprefix('spanlife.')}.{owner.__name__}.{key}"


def choices(annotation):
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in choices(inner)]


def places(value, path=()):
    """Each key of each table in a validated case: its path, its table, and whether the case gives it."""
    if isinstance(value, BaseModel):
        for key, (name, _) in fields_of(type(value)).items():
            yield (*path, key), type(value), name in value.model_fields_set
            yield from places(getattr(value, name), (*path, key))
    elif isinstance(value, list | dict):
        for key, inner in enumerate(value) if isinstance(value, list) else value.items():
            yield from places(inner, (*path, key))


def source_of(name, folder=Path(), change=None):
    data = copy.deepcopy({key: value for key, value in CASES[name].items() if key not in ("test", "other")})
    if change is not None:
        (*path, key), table = change[0], data
        for step in path:
            table = table.setdefault(step, {}) if isinstance(table, dict) else table[step]
        table[key] = change[1]
    return CaseSource(name, folder, "", data)


def validated(source):
    return source.validate(find_analysis(source).Case)


def value_at(name, path):
    value = CASES[name]
    for step in path:
        value = value[step]
    return value


def nearby(value, annotation):
    """Other values to try, in turn."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int | float):
        return (
            [value + 1, value - 1]
            if int in (annotation, *get_args(annotation))
            else [value * 1.07 or 0.07, value * 0.93]
        )
    if isinstance(value, list) and value:
        return [
            [*value[:k], other, *value[k + 1 :]]
            for k in (0, len(value) - 1)
            for other in nearby(value[k], float)
        ]
    return [choice for choice in choices(annotation) if choice != value]


def is_watched(name, path):
    """A case that is not run whole answers for its own part alone."""
    return path[0] in PARTS.get(CASES[name]["test"]["observe"], path)


@cache
def trials():
    """For each case: the label, the path and the other values of its keys, and whether those were given."""
    found, seen = {name: [] for name in CASES}, set()
    keys = {name: list(places(validated(source_of(name)))) for name in CASES}
    for name, case in CASES.items():
        others = dict(case.get("other", {}))
        for path, table, _ in keys[name]:
            if (dotted := ".".join(map(str, path))) in others:
                found[name].append((label(table, path[-1]), path, [others.pop(dotted)], True))
                seen.add(label(table, path[-1]))
        assert not others, f"{name} has no place for {list(others)}"
    for name in CASES:
        for path, table, given in keys[name]:
            if given and (key := label(table, path[-1])) not in seen and is_watched(name, path):
                annotation = fields_of(table)[path[-1]][1].annotation
                if values := nearby(value_at(name, path), annotation):
                    found[name].append((key, path, values, False))
                    seen.add(key)
    return found


def uncovered(cases):
    """A key that holds a table is covered by that table's keys, and one that names its table's kind by those too."""
    tried = {key for each in trials().values() for key, *_ in each}
    return sorted(
        {
            label(table, key)
            for case in cases
            for table in tables_in(case)
            for key, (_, field) in fields_of(table).items()
            if key not in ("analysis", "report_units")
            and len(choices(field.annotation)) != 1
            and not holds_only_tables(field.annotation)
        }
        - tried
    )


def holds_only_tables(annotation):
    if inner := [each for each in get_args(annotation) if isinstance(each, type) or get_origin(each)]:
        inner = inner[1:] if get_origin(annotation) is dict else inner
        return all(holds_only_tables(each) for each in inner if each is not type(None))
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


# The tests


def test_every_key_is_tried():
    missing = uncovered(every_table())
    assert not missing, f"add these to a case in tests/spanlife/keys: {', '.join(missing)}"


def test_every_key_with_a_unit_has_us_spellings_of_its_own():
    for table in every_table():
        keys = list(fields_of(table))
        spelt = [*keys, *(spelling for key in keys for spelling in us_spellings(key))]
        assert len(set(spelt)) == len(spelt), table
        assert all(us_spellings(key) for key in keys if re.search(r"_(c?m+\d?|[mg]pa|kn\w*|kg\w*|kmh)$", key))


def test_a_new_key_is_missed_until_it_is_covered():
    class Later(BaseModel):
        wind_kmh: float = 0.0

    assert [key.rpartition(".")[2] for key in uncovered([Later])] == ["wind_kmh"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_files(tmp_path_factory.mktemp("keys"))


def observed(name, folder, memory, change=None):
    """The result, and whether the run said that something changes nothing."""
    source = source_of(name, folder, change)
    with warnings.catch_warnings(record=True) as caught, source.at():
        warnings.simplefilter("always")
        result = OBSERVERS[CASES[name]["test"]["observe"]](validated(source), source, memory)
    return result, {str(each.message) for each in caught if "changes nothing" in str(each.message)}


def has_effect(name, folder, memory, first, path, values, given):
    """A value that was made up proves nothing by being refused."""
    for value in values:
        try:
            result, idle = observed(name, folder, memory, (path, value))
        except sl.InputError as error:
            if given and "should be" not in str(error):
                return True
            continue
        if result != first[0] or (given and idle - first[1]):
            return True
    return False


@pytest.fixture
def solids_that_name_their_arguments(monkeypatch):
    """A built solid takes seconds. The ranking notes each of these failures, so their number and method show."""

    def fail(junctions, spots, extrapolation):
        raise sl.ModelError(f"no solid by {extrapolation} extrapolation")

    monkeypatch.setattr("spanlife.assessment.ranking.refining.solid_at", fail)


@pytest.mark.usefixtures("solids_that_name_their_arguments")
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.long] * case["test"].get("long", False))
        for name, case in CASES.items()
    ],
)
def test_each_key_changes_the_result_or_is_refused(name, folder):
    with ThreadPoolExecutor(1) as executor:
        memory = {"executor": executor}
        first = observed(name, folder, memory)
        assert observed(name, folder, memory) == first, "the same case gives two results"
        idle = [key for key, *trial in trials()[name] if not has_effect(name, folder, memory, first, *trial)]
    assert not idle
