"""The only classes that a stored file can name. A name and its fields are part of the format."""

from importlib import import_module

_HOMES = {
    "fem.model": "Model Block",
    "fem.materials": "Material",
    "fem.sections": "ShellSection SolidSection BeamSection BarSection",
    "fem.conditions": "Support RigidLink Equation PointMass Spring",
    "fem.probes": "Probe",
    "fatigue": "Cycles SNCurve",
    "spanlife.moving_load.passages": "Histories",
    "spanlife.moving_load.solids": "Proof",
    "spanlife.storage.modes": "ModesOutline",
    "spanlife.assessment.results": (
        "MovingLoadResults PassageResult PointHistory DetailHistory DetailResult DetailLife SubmodelField "
        "CrossingMotion"
    ),
}
_MODULES = {name: module for module, names in _HOMES.items() for name in names.split()}


def stored_class(name: str) -> type:
    if name not in _MODULES:
        raise TypeError(f"the class {name} has no place in a stored file")
    found: type = getattr(import_module(_MODULES[name]), name)
    return found
