"""The page docs/python.md, and under docs/python a page of mkdocstrings directives for each topic."""

import inspect
import re

import spanlife as sl

_OPENING = """\
# The Python interface

`import spanlife as sl` offers every public name, flat; `help(sl.NAME)` gives its arguments and its formula. Only
these names are public, and they keep working in later releases. Modules inside the packages may change.

[`assess`](assess.md) does a whole assessment. The other names are its parts, and the steps that it is made of.

- Values are in m, kg, s, N and Pa. Multiply by `KMH` or `MPA` to get there. A detail category is a name, so it is
  given in MPa: `iiw_curve(90)`. A deck keeps its own units.
- Bad input raises `ModelError` (structures and traffic), `FatigueError` (cycles, curves and sections) or
  `InputError` (cases, the arguments of `assess`, tables and folders). All are `ValueError`s. A doubtful input warns
  with `ModelWarning`, `FatigueWarning` or `CaseWarning`.
- Models, modes, static results, passages and submodels have [`.plot()`](python/assessing.md#pictures).
- The packages are `fem`, `fatigue`, `dynamics`, `submodel` and `models`. A file of yours with one of these names
  hides ours; `import spanlife` then says which.
"""
# By page and title, the groups of public names.
TOPICS = {
    ("assessing", "Assessments, cases and files"): {
        "An assessment": (
            "assess Results Crossings MeasuredTraffic read_traffic Period Dynamics Weld Crack Reliability "
            "Scatter"
        ),
        "A verdict and its sheets": "Design Sheet RoadLambda RailLambda FatigueLimit AashtoFatigue",
        "Reading or running a case file": "read_case run_case",
        "Every weld": "WeldSearch WeldEdit find_welds assess_load_cases LoadCycle",
        "Fitting a model to measurements": "calibrate",
        "Reopening a run": "open_results open_modes",
        "Users' tables": "read_table read_record read_spectrum read_vehicle",
        "Sharing out the work": "local_executor cluster_executor",
        "Decks and meshes": "read_deck Deck DeckStep write_deck read_mesh scaled_model write_vtu",
        "Units": "KMH MPA",
        "Errors and warnings": "InputError ModelError FatigueError CaseWarning ModelWarning FatigueWarning",
    },
    ("bridges", "Bridges"): {
        "Any model with lanes and welds": "Bridge WeldSite NominalWeld",
        "A composite girder bridge": (
            "PlateGirderBridge PlateGirders GirderSegment DeckSlab WebStiffeners CrossFrames BottomBracing "
            "TeeProfile TubeProfile DeckMass DeckLane CrossGirders FlatProfile Haunch CoverPlate "
            "GirderVariant"
        ),
        "A half-through bridge": "HalfThroughBridge MainGirders UFrames DeckPlate FloorSlab",
        "A bridge of your own, from plates": "Draft",
        "An orthotropic deck or a box": (
            "OrthotropicBridge OrthotropicDeck DeckRibs CrossBeams DeckGirders BoxGirderBridge BoxGirder "
            "BoxStiffeners Diaphragms"
        ),
        "A truss": "TrussBridge TrussMember TrussFloor TrussBracing",
        "The built-in bridge": "alcacer ALCACER",
        "A first answer from a beam": "beam_bridge beam_moment_probe",
        "Studs and slab bars": "Studs SlabBars",
        "A concrete girder bridge": "ConcreteBridge Bars Stirrups",
    },
    ("finite-elements", "Finite elements"): {
        "A model": (
            "Model Block Material OrthotropicMaterial ShellSection SolidSection BeamSection BarSection"
        ),
        "Beam sections": "i_section tee_section tube_section box_section rectangle_section",
        "Supports and attachments": "Support RigidLink Equation Spring PointMass",
        "Loads": "NodalLoad PointLoad Pressure Traction EdgeLoad Gravity PrescribedDisplacement",
        "Solving": "solve_static solve_load_cases solve_modes System StaticResult Modes",
        "Responses": (
            "Probe displacement_probe stress_probe section_force_probe nodal_stresses von_mises locate "
            "Location"
        ),
    },
    ("welds", "Welds"): {
        "Built-in details": (
            "WeldedDetail TransverseStiffener StiffenerFoot LongitudinalAttachment WebGusset EdgeGusset "
            "CoverPlateEnd CruciformJoint CopeHole"
        ),
        "A detail alone, or your own shape": "Specimen read_detail",
        "Any solid with a toe": "Detail WeldToe trace_toe refine",
        "Placing and solving it": "Placement place_on Submodel SubmodelResult CutCheck",
        "Its stress": "weld_probe WeldProbe HotSpot linearise nominal_probe",
    },
    ("traffic", "Traffic and dynamics"): {
        "Vehicles": "vehicle train vehicle_set vehicle_names Vehicle Companion",
        "Lanes, and spreading the load": "Lane Track Sleepers Ballast Tyres",
        "Slow passages": "cross_slowly influence_line InfluenceLine influence_surface InfluenceSurface",
        "Life under a mix": "rail_mix road_mix Traffic traffic_life TrafficLife mix_cycles",
        "Passages": "cross Passage Rayleigh cross_directly DirectPassage add_residual_modes",
        "Many passages": "sweep Sweep resonance_speeds reduce_bridge ReducedBridge",
        "Vehicle-bridge interaction": "with_springs with_bogies rail_roughness road_roughness Bump",
        "The check of EN 1991-2": "check_railway RailwayCheck dynamic_analysis_need code_damping",
        "Its dynamic factors": (
            "CodeFactor determinant_length load_model_factor real_train_factor fatigue_train_factor "
            "track_defect_factor"
        ),
    },
    ("fatigue", "Fatigue"): {
        "Counting": "rainflow RainflowCounter Cycles",
        "Curves": "SNCurve iiw_curve ec3_curve parse_curve",
        "Damage and life": "damage life equivalent_range",
        "Corrections and nominal stress": (
            "thickness_factor category_from_reference reduce_compression nominal_category "
            "check_nominal_stress"
        ),
        "Cracks": "grow_crack CrackSite ParisLaw CrackGrowth",
        "Concrete checks": "ConcreteSection nbr model_code_levels",
        "Concrete life": "bar_curve lorry_spectrum concrete_damage smith_watson_topper_damage",
        "Design of bars": "steel_for_life leal_design old_fatigue_factor",
        "Sampling": "random_variable Mixture monte_carlo first_order_reliability importance_sampling",
        "Adequacy of a code": "code_adequacy load_model_adequacy GirderFatigueFactor NormalPaperLine",
        "Reliability of a weld": "weld_reliability FatigueScatter",
    },
}
# What a user meets without naming it, by its page and its group there.
_UNNAMED = {
    ("assessing", "Pictures"): ["fem.plotting.Plottable.plot"],
    ("bridges", "A concrete girder bridge"): [
        "models.concrete_bridge.TwoGirderBridge",
        "models.concrete_bridge.GirderCut",
    ],
}
_CONSTANTS = {"ALCACER": "models.alcacer", "KMH": "dynamics.inputs", "MPA": "fatigue.inputs"}


def _path(name: str) -> str:
    subject = getattr(sl, name)
    if inspect.ismodule(subject):
        return subject.__name__
    return f"{_CONSTANTS.get(name) or subject.__module__}.{name}"


def pages() -> dict[str, str]:
    texts = {}
    index = [_OPENING]
    for (page, title), groups in TOPICS.items():
        index += [f"## [{title}](python/{page}.md)", "", "| For | Names |", "|---|---|"]
        paths = {}
        for group, names in groups.items():
            anchor = re.sub(r"[^\w -]", "", group.lower()).replace(" ", "-")
            listed = ", ".join(f"`{name}`" for name in names.split())
            index.append(f"| [{group}](python/{page}.md#{anchor}) | {listed} |")
            paths[group] = [_path(name) for name in names.split()]
        index.append("")
        for (home, group), more in _UNNAMED.items():
            if home == page:
                paths.setdefault(group, []).extend(more)
        blocks = [f"# {title}"]
        for group, members in paths.items():
            blocks += [f"## {group}", *(f"::: {path}" for path in members)]
        texts[f"python/{page}.md"] = "\n\n".join(blocks)
    return {"python.md": "\n".join(index), **texts}
