"""Rainflow counting, S-N curves, damage and life, crack growth, reinforced concrete and reliability."""

from fatigue.codes.catalogue import parse_curve
from fatigue.codes.en1993 import check_nominal_stress, ec3_curve, nominal_category, reduce_compression
from fatigue.codes.iiw import category_from_reference, iiw_curve, thickness_factor
from fatigue.concrete import nbr
from fatigue.concrete.bar_curves import bar_curve
from fatigue.concrete.design import leal_design, old_fatigue_factor, steel_for_life
from fatigue.concrete.mean_stress import concrete_damage, smith_watson_topper_damage
from fatigue.concrete.model_code import model_code_levels
from fatigue.concrete.section import ConcreteSection
from fatigue.concrete.spectrum import lorry_spectrum
from fatigue.counting.cycles import Cycles
from fatigue.counting.mixing import mix_cycles
from fatigue.counting.rainflow import RainflowCounter, rainflow
from fatigue.cracks.growth import CrackGrowth, grow_crack
from fatigue.cracks.intensity import CrackSite
from fatigue.cracks.paris import ParisLaw
from fatigue.endurance.curves import SNCurve
from fatigue.endurance.miner import damage, equivalent_range, life
from fatigue.endurance.traffic import Traffic, TrafficLife, traffic_life
from fatigue.errors import FatigueError, FatigueWarning
from fatigue.reliability.adequacy import code_adequacy, load_model_adequacy
from fatigue.reliability.design_point import first_order_reliability, importance_sampling
from fatigue.reliability.girder import GirderFatigueFactor
from fatigue.reliability.normal_paper import NormalPaperLine
from fatigue.reliability.sampling import monte_carlo
from fatigue.reliability.variables import Mixture, random_variable
from fatigue.reliability.weld import FatigueScatter, weld_reliability

__all__ = [
    "ConcreteSection",
    "CrackGrowth",
    "CrackSite",
    "Cycles",
    "FatigueError",
    "FatigueScatter",
    "FatigueWarning",
    "GirderFatigueFactor",
    "Mixture",
    "NormalPaperLine",
    "ParisLaw",
    "RainflowCounter",
    "SNCurve",
    "Traffic",
    "TrafficLife",
    "bar_curve",
    "category_from_reference",
    "check_nominal_stress",
    "code_adequacy",
    "concrete_damage",
    "damage",
    "ec3_curve",
    "equivalent_range",
    "first_order_reliability",
    "grow_crack",
    "iiw_curve",
    "importance_sampling",
    "leal_design",
    "life",
    "load_model_adequacy",
    "lorry_spectrum",
    "mix_cycles",
    "model_code_levels",
    "monte_carlo",
    "nbr",
    "nominal_category",
    "old_fatigue_factor",
    "parse_curve",
    "rainflow",
    "random_variable",
    "reduce_compression",
    "smith_watson_topper_damage",
    "steel_for_life",
    "thickness_factor",
    "traffic_life",
    "weld_reliability",
]
