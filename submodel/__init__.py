"""Solid submodels of welded details: the cut boundary, its drive and check, and the stress at weld toes."""

from submodel.cut.place_on_plate import place_on
from submodel.drive.cut_check import CutCheck
from submodel.result import SubmodelResult
from submodel.solids.detail import Detail
from submodel.solids.placement import Placement
from submodel.solids.refining import refine
from submodel.solids.toe import WeldToe
from submodel.submodel import Submodel
from submodel.toes.hot_spots import HotSpot, WeldProbe
from submodel.toes.nominal import nominal_probe
from submodel.toes.read_out import linearise, weld_probe
from submodel.toes.tracing import trace_toe

__all__ = [
    "CutCheck",
    "Detail",
    "HotSpot",
    "Placement",
    "Submodel",
    "SubmodelResult",
    "WeldProbe",
    "WeldToe",
    "linearise",
    "nominal_probe",
    "place_on",
    "refine",
    "trace_toe",
    "weld_probe",
]
