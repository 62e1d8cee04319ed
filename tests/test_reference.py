"""The pages that docs/tools makes from the code are current, and the code has all that they need."""

import doctest
import inspect
import re
import sys
from pathlib import Path

import pytest

import spanlife as sl
from spanlife.standards import standard_values

DOCS = Path(__file__).parents[1] / "docs"
sys.path.insert(0, str(DOCS / "tools"))

import docstrings  # noqa: E402
import key_meanings  # noqa: E402
import keys_page  # noqa: E402
import python_pages  # noqa: E402
import reference  # noqa: E402

PUBLIC = {name: getattr(sl, name) for name in sl.__all__ if callable(getattr(sl, name))} | {
    f"nbr.{name}": each
    for name, each in inspect.getmembers(sl.nbr, inspect.isfunction)
    if each.__module__ == sl.nbr.__name__ and not name.startswith("_")
}
KEYS = [(table, field) for table in keys_page.listings() for field in table.model_fields]


def test_the_generated_pages_are_up_to_date():
    pages = reference.pages()
    stale = [name for name, text in pages.items() if (DOCS / name).read_text(encoding="utf-8") != text]
    stale += [page.name for page in DOCS.glob("python/*.md") if f"python/{page.name}" not in pages]
    assert stale == [], "run python docs/tools/reference.py"


def test_every_key_of_every_analysis_has_a_meaning():
    assert [f"{table.__name__}.{key}" for table, key in KEYS if not key_meanings.meaning(table, key)] == []


def test_no_meaning_gives_a_unit_or_a_class_of_the_library():
    meanings = {key_meanings.meaning(table, field) for table, field in KEYS}
    assert [text for text in meanings if re.search(r"\b[Ii]n (m|Pa|N|kg|s|radians)\b|`[A-Z]", text)] == []


@pytest.mark.parametrize(
    ("table", "field", "expected"),
    [
        ("PlateGirderBridge", "bearing_size_mm", 600),
        ("TrackSpread", "seat_stiffness_kn_per_m", 100_000),
        ("AashtoTable", "impact_percent", 15),
        ("WebGusset", "web_extent_mm", [200, 200]),
        ("TrussBridge", "fixed_support", None),  # The library's 0 is a case's 1.
    ],
)
def test_a_default_from_the_library_is_in_the_unit_of_its_key(table, field, expected):
    (found,) = (each for each in keys_page.listings() if each.__name__ == table)
    assert key_meanings.default(found, field) == pytest.approx(expected)


def test_every_public_name_is_in_one_group_of_the_index():
    groups = [names for topic in python_pages.TOPICS.values() for names in topic.values()]
    assert sorted(" ".join(groups).split()) == sl.__all__


def test_every_public_function_and_class_describes_each_argument():
    missing = [name for name, each in PUBLIC.items() if not docstrings.prose(each)]
    for name, each in PUBLIC.items():
        if not (inspect.isclass(each) and issubclass(each, Exception)):
            arguments = (
                inspect.signature(each).parameters.keys() - docstrings.described_arguments(each).keys()
            )
            missing += [f"{name}({argument})" for argument in arguments if not argument.startswith("_")]
    assert missing == []


@pytest.mark.parametrize("name", [name for name, each in PUBLIC.items() if ">>>" in (each.__doc__ or "")])
def test_the_example_of_a_docstring_prints_what_it_shows(name):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, None)
    assert doctest.DocTestRunner(verbose=False).run(example).failed == 0


def test_a_confirmed_value_names_its_source_or_says_that_it_cannot():
    sources = [value.source for value in standard_values().values() if value.basis == "confirmed"]
    assert [text for text in sources if not re.match(r"(?!a |one |the |public )\w|.* not kept$", text)] == []
