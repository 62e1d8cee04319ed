"""What a release promises: its names, signatures, flags, case keys and results.

To pin a release, run this file on a checkout of it; ``tests/test_release.py`` then holds later code to it:

    python tests/releases/collect.py CHECKOUT > tests/releases/COMMIT.jsonl

Each line is ``[rule, subject, items]``. By its rule, later code keeps

- ``has``: every item;
- ``starts``: the items, first and in their order;
- ``takes``: every call that fits these arguments, which are written as in a ``def``.

A class that is not exported goes by the route to it, such as ``open_results.details``, so it may be renamed.
"""

import contextlib
import csv
import dataclasses
import inspect
import io
import json
import re
import sys
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from enum import Enum
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import ForwardRef, Literal, get_args, get_origin

import typer.main
from pydantic import BaseModel

PACKAGES = ("spanlife", "models", "submodel", "dynamics", "fem", "fatigue")
CASES = Path(__file__).parent / "cases"
OPERATOR = re.compile(
    r"__(len|iter|getitem|contains|call|enter|array|float|neg|r?(add|sub|mul|truediv|matmul))__"
)


def breaks(pinned, found):
    """In words, each way in which the items ``found`` fall short of those ``pinned``."""
    now = {(rule, subject): items for rule, subject, items in found}
    for rule, subject, old in pinned:
        new = now.get((rule, subject))
        if new is None:
            yield f"{subject}: is gone"
        elif rule == "takes":
            yield from (f"{subject}: {fault}" for fault in _call_faults(old, new))
        elif rule == "has":
            yield from (f"{subject}: {item} is gone" for item in old if item not in new)
        elif new[: len(old)] != old:
            yield f"{subject}: was {old}, and is {new}"


def _call_faults(old, new):
    (old_order, old_defaults), (new_order, new_defaults) = _parsed(old), _parsed(new)
    for place, name in enumerate(old_order):
        if name in new_defaults and new_order[place : place + 1] != [name]:
            yield f"{name} has moved"
    for name, default in old_defaults.items():
        if name not in new_defaults:
            yield f"{name} is gone"
        elif default and new_defaults[name] != default:
            yield f"the default of {name} was {default}, and is {new_defaults[name] or 'gone'}"
    for name, default in new_defaults.items():
        if name not in old_defaults and not default and not name.startswith("*"):
            yield f"{name} is new and required"


def _parsed(arguments):
    """The names that go by position, and the default of every name; that of a required one is empty."""
    pairs = [argument.partition("=")[::2] for argument in arguments]
    names = [name for name, _ in pairs] + ["*"]
    order = [name for name in names[: names.index("*")] if name != "**kwargs"]
    return order, {name: default for name, default in pairs if name != "*"}


# Python


def _is_ours(thing):
    return getattr(thing, "__module__", "").partition(".")[0] in PACKAGES


def _shown(value):
    """A default, free of addresses and of what a ``repr`` chooses to show."""
    if isinstance(value, BaseModel):
        return repr(value.model_dump(exclude_unset=True))
    if dataclasses.is_dataclass(value):
        return repr(dataclasses.astuple(value))
    if isinstance(value, Path):
        return repr(value.as_posix())
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.12g}"
    return value.__name__ if inspect.isroutine(value) else repr(value)


def _arguments(function):
    factories = {
        name: item.default_factory
        for name, item in getattr(function, "__dataclass_fields__", {}).items()
        if item.default_factory is not dataclasses.MISSING
    }
    arguments = []
    for name, each in inspect.signature(function).parameters.items():
        if each.kind is each.KEYWORD_ONLY and "*" not in arguments:
            arguments.append("*")
        if each.kind is each.VAR_POSITIONAL:
            arguments += ["*args", "*"]
        elif each.kind is each.VAR_KEYWORD:
            arguments.append("**kwargs")
        elif each.default is not each.empty:
            arguments.append(f"{name}={_shown(factories[name]() if name in factories else each.default)}")
        elif name != "self":
            arguments.append(name)
    return arguments


@cache
def _sources():
    """The text of every module, by its name."""
    root = Path(import_module("spanlife").__file__).parents[1]
    return {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): path.read_text(
            "utf-8"
        )
        for package in PACKAGES
        for path in sorted((root / package).rglob("*.py"))
    }


@cache
def _named(name, module):
    """What a name in an annotation means, even if the module imports it only for the type checker."""
    if hasattr(sys.modules[module], name):
        return getattr(sys.modules[module], name)
    home = re.search(rf"from ([\w.]+) import (?:\([^)]*|.*)\b{name}\b", _sources()[module])
    return getattr(import_module(home[1]), name) if home and home[1].startswith(PACKAGES) else None


def _classes(annotation, module):
    """Our classes that an annotation mentions."""
    if isinstance(annotation, ForwardRef):
        annotation = annotation.__forward_arg__
    if isinstance(annotation, str):
        inner = [_named(name, module) for name in re.findall(r"\w+", annotation)]
    elif inspect.isclass(annotation):
        return [annotation] if _is_ours(annotation) else []
    else:
        inner = () if get_origin(annotation) is Literal else (get_origin(annotation), *get_args(annotation))
    return [found for each in inner if each is not None for found in _classes(each, module)]


def _returned(function):
    function = inspect.unwrap(function)
    return _classes(getattr(function, "__annotations__", {}).get("return"), function.__module__)


@cache
def _members(cls):
    """For each public name: the method, or None for an attribute; and our classes that it gives."""
    members = {}
    for base in filter(_is_ours, reversed(cls.__mro__)):
        text = re.search(
            rf"^class {base.__name__}\b.*?(?=^[a-zA-Z@]|\Z)", _sources()[base.__module__], re.S | re.M
        )
        assigned = re.findall(r"^ +(self\.[\w., ]+?)(?::[^=\n]+)? = ", text[0], re.M)
        members |= dict.fromkeys(re.findall(r"self\.(\w+)", " ".join(assigned)), (None, []))
        for name, value in vars(base).items():
            if isinstance(value, property | cached_property):
                members[name] = (None, _returned(getattr(value, "fget", None) or value.func))
            elif inspect.isroutine(value) and (not name.startswith("_") or OPERATOR.match(name)):
                members[name] = (getattr(cls, name), _returned(getattr(cls, name)))
            else:
                members[name] = (None, [])
        for name, annotation in inspect.get_annotations(base).items():
            members[name] = (None, _classes(annotation, base.__module__))
    return {name: each for name, each in members.items() if not name.startswith("_") or OPERATOR.match(name)}


def _class_items(route, classes, follows, seen=()):
    """The members of the classes at the end of a route, and so on down the routes that ``follows`` accepts."""
    if not (classes := [cls for cls in dict.fromkeys(classes) if follows(route, cls, seen)]):
        return
    members = {name: each for cls in classes for name, each in sorted(_members(cls).items())}
    yield "has", f"members of {route}", [name + "()" * bool(method) for name, (method, _) in members.items()]
    for name, (method, gives) in members.items():
        if method and not OPERATOR.match(name):
            yield "takes", f"{route}.{name}", _arguments(method)
        yield from _class_items(f"{route}.{name}", gives, follows, (*seen, *classes))


def python_items(pinned=None):
    """Every ``__all__``, and the signatures of the flat namespace. Routes are those ``pinned``, if given."""
    for module, text in _sources().items():
        if "__all__" in text and (names := getattr(import_module(module), "__all__", None)):
            yield "has", f"names of {module}", sorted(n for n in names if hasattr(sys.modules[module], n))
    flat = import_module("spanlife")
    public = {name: getattr(flat, name) for name in flat.__all__}
    for name, module in list(public.items()):
        if inspect.ismodule(module):
            public |= {f"{name}.{inner}": getattr(module, inner) for inner in module.__all__}
    exported = {thing for thing in public.values() if inspect.isclass(thing)}
    subjects = {subject for _, subject, _ in pinned or ()}

    def follows(route, cls, seen):
        if pinned is not None:
            return f"members of {route}" in subjects
        return public.get(route) is cls or (cls not in exported and cls not in seen)

    for name, thing in public.items():
        if inspect.isclass(thing):
            bases = [base for base in thing.__mro__[1:-1] if base in exported or not _is_ours(base)]
            if names := [base.__name__ for base in bases if base.__module__ not in ("abc", "typing")]:
                yield "has", f"bases of {name}", names
            if not issubclass(thing, BaseException):
                yield "takes", name, _arguments(thing)
            yield from _class_items(name, [thing], follows)
        elif inspect.isroutine(thing):
            yield "takes", name, _arguments(thing)
            yield from _class_items(name, _returned(thing), follows)
        elif isinstance(thing, int | float):
            yield "starts", name, [_shown(thing)]


# Commands and case files


def command_items():
    top = typer.main.get_command(import_module("spanlife.cli")._application())
    for name, command in {"": top, **top.commands}.items():
        subject = f"spanlife {name}".strip()
        positional, flags = [], []
        for each in command.params:
            default = "" if each.required else f"={_shown(getattr(each.default, 'value', each.default))}"
            if each.param_type_name == "argument":
                positional.append(f"argument {len(positional) + 1}{default}")
            else:
                flags += [flag + default for flag in (*each.opts, *each.secondary_opts)]
            choices = (
                [choice.value for choice in type(each.default)] if isinstance(each.default, Enum) else []
            )
            if choices := choices + ["(repeated)"] * each.multiple:
                yield "has", f"{subject} {each.opts[0]}", choices
        yield "takes", subject, [*positional, "*", *flags]


def _leaves(annotation):
    """The tables and the fixed words that a key may hold."""
    if get_origin(annotation) is Literal:
        yield from get_args(annotation)
    elif inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    else:
        for inner in get_args(annotation):
            yield from _leaves(inner)


def _table_items(route, table, seen=()):
    keys = {field.alias or name: field for name, field in table.model_fields.items()}
    arguments = [
        key if field.is_required() else f"{key}={_shown(field.get_default(call_default_factory=True))}"
        for key, field in keys.items()
    ]
    tags = [key for key in ("model", "kind") if key in keys and get_origin(keys[key].annotation) is Literal]
    for tagged in [f"{route}[{word}]" for key in tags for word in get_args(keys[key].annotation)] or [route]:
        yield "takes", tagged, ["*", *arguments]
        for key, field in keys.items():
            leaves = list(_leaves(field.annotation))
            if key not in tags and (words := [leaf for leaf in leaves if not inspect.isclass(leaf)]):
                yield "has", f"values of {tagged}.{key}", words
            for inner in leaves:
                if inspect.isclass(inner) and inner not in seen:
                    yield from _table_items(f"{tagged}.{key}", inner, (*seen, table))


def case_items():
    analyses = import_module("spanlife.analyses")
    for kind in analyses.KINDS:
        source = import_module("spanlife.cases").CaseSource(kind, CASES, "", {"analysis": kind})
        yield from _table_items(f"case {kind}", analyses.find_analysis(source).Case)


# Results


def _key_items(subject, values):
    """The keys of the JSON values at one path, and at every path below it."""
    if tables := [value for value in values if isinstance(value, dict)]:
        keys = list(dict.fromkeys(key for table in tables for key in table))
        yield "has", subject, keys
        for key in keys:
            yield from _key_items(f"{subject}.{key}", [table.get(key) for table in tables])
    if entries := [entry for value in values if isinstance(value, list) for entry in value]:
        yield from _key_items(f"{subject}[]", entries)


def _folder_items(job, folder):
    files = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))
    yield "has", f"files of {job}", [path.name for path in files]
    for path in files:
        if path.suffix == ".json":
            yield from _key_items(f"{job} {path.name}", [json.loads(path.read_text("utf-8"))])
        elif path.suffix == ".csv":
            yield "starts", f"{job} {path.name}", next(csv.reader(path.read_text("utf-8-sig").splitlines()))


def _printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        code = import_module("spanlife.cli").main([str(argument) for argument in arguments])
    assert code == 0, arguments
    return printed.getvalue()


def result_items():
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(), ThreadPoolExecutor(1) as executor:
        warnings.simplefilter("ignore")
        out = Path(name)
        for case in sorted(CASES.glob("*.toml")):
            import_module("spanlife").run_case(case, out / case.stem, executor=executor)
        _printed("solve", CASES / "strip.inp", "--out", out / "solve", "--quiet")
        count = ("count", CASES / "record.csv", "--curve", "ec3:71", "--per-day", 10, "--json")
        compare = ("--compare", CASES / "record.csv", "--compare-column", "b_mpa")
        for job, options in {"count": ("--column", "a_mpa", *compare), "count-all": ("--all",)}.items():
            printed = _printed(*count, *options, "--out", out / job)
            yield from _key_items(f"{job} --json", [json.loads(printed)])
        for folder in sorted(out.iterdir()):
            yield from _folder_items(folder.name, folder)


def collect(pinned=None):
    return [*python_items(pinned), *command_items(), *case_items(), *result_items()]


if __name__ == "__main__":
    checkout = Path(sys.argv[1]).resolve()
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(checkout))
    assert Path(import_module("spanlife").__file__).parents[1] == checkout, "this is no checkout of spanlife"
    for item in collect():
        print(json.dumps(item, separators=(",", ":")))
