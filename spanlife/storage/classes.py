"""The only classes that a stored file can name. A name and its fields are part of the format."""

from importlib import import_module

_HOMES = {
    "fem.model": "Model Block",
    "fem.materials": "Material OrthotropicMaterial",
    "fem.sections": "ShellSection SolidSection BeamSection BarSection",
    "fem.conditions": "Support RigidLink Equation PointMass Spring",
    "fem.probes": "Probe",
    "fatigue": "Cycles SNCurve",
    "spanlife.assessment.passages": "Histories",
    "spanlife.assessment.solids": "SolidCheck",
    "spanlife.assessment.findings": "PassageResult PointHistory DetailHistory DetailResult DetailLife SubmodelField",
    "spanlife.assessment.judgements": "Judgement Check Line Tabulated PeriodDamage JointShape Whereabouts",
    "spanlife.assessment.results": "MovingLoadResults CrossingMotion",
    "spanlife.assessment.ranking.ranked": "WeldRanking RankedWeld FoundLine",
    "spanlife.storage.modes": "ModesOutline",
    "spanlife.storage.packing": "Rounding",
}
_MODULES = {name: module for module, names in _HOMES.items() for name in names.split()}
STORED_AS = {"SolidCheck": "Proof"}  # Classes that have been renamed.


def stored_class(name: str) -> type:
    name = {old: new for new, old in STORED_AS.items()}.get(name, name)
    if name not in _MODULES:
        raise TypeError(f"the class {name} has no place in a stored file")
    found: type = getattr(import_module(_MODULES[name]), name)
    return found
