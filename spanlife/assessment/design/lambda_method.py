"""The λ method of EN 1993-2, 9.5, for road and railway bridges."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from dynamics import Vehicle, vehicle
from dynamics.codes import en1993_2
from dynamics.codes.critical_length import LOCAL, SUPPORT_ZONE
from dynamics.codes.en1991 import Maintenance, determinant_length, load_model_factor
from dynamics.codes.en1993_2 import SLOPE
from dynamics.codes.load_models import LM71_AXLES, flm3_extremes, lm71_extremes
from fatigue.endurance.curves import CATEGORY_CYCLES
from fatigue.inputs import MPA
from models import Bridge
from models.supports import support_distances
from spanlife.assessment.arguments import require_choice, require_number, require_switches
from spanlife.assessment.design.load_model import (
    ByName,
    Figures,
    LoadModel,
    Resistance,
    Step,
    Stresses,
    by_lane,
    named_lanes,
    require_numbers,
    values_of,
)
from spanlife.errors import ArgumentError

_NATIONAL = ("lambda_1", "lambda_4", "lambda_max")


@dataclass(frozen=True, eq=False, kw_only=True)
class _Lambda(LoadModel):
    key: ClassVar[str] = "lambda"
    lengths: ClassVar[tuple[float, float]]

    critical_length: ByName | None = None
    lambda_1: float | None = None
    lambda_4: float | None = None
    lambda_max: float | None = None

    def __post_init__(self) -> None:
        require_numbers(self, "critical_length", most=2000)
        require_numbers(self, "lambda_1", least=0.3, most=10)
        require_numbers(self, "lambda_max", least=1, most=10)
        # Further lanes add damage. On a railway the range is that of both tracks, which λ4 takes down.
        least, most = (1, 10) if self.is_for_roads else (0.5, 1)
        require_numbers(self, "lambda_4", least=least, most=most)

    @property
    def title(self) -> str:
        return "the λ method"

    @property
    def by_weld(self) -> dict[str, ByName | None]:
        return {"critical_length": self.critical_length}

    def _product(self, factors: Mapping[str, Any], ranges: np.ndarray, phi: Any) -> Figures:
        given = {name: value for name in _NATIONAL if (value := getattr(self, name)) is not None}
        found = {name: np.broadcast_to(value, ranges.shape) for name, value in {**factors, **given}.items()}
        product = found["lambda_1"] * found["lambda_2"] * found["lambda_3"] * found["lambda_4"]
        whole = np.minimum(product, found["lambda_max"])
        return found | {
            "lambda": whole,
            "phi": np.broadcast_to(phi, ranges.shape),
            "range_mpa": ranges / MPA,
            "range_2e6_mpa": whole * phi * ranges / MPA,
        }

    def verdict(self, figures: Figures, resistance: Resistance, life: float) -> Figures:
        strength = resistance.in_mpa(lambda curve: curve.strength(CATEGORY_CYCLES))
        return {"strength_mpa": strength, "utilisation": figures["range_2e6_mpa"] / strength}

    def rule(self) -> str:
        return "ΔσE,2 over that strength"

    def rule_with_shear(self) -> str:
        return "(normal³ + shear⁵)^(1/3)"

    def with_shear(self, normal: np.ndarray, shear: np.ndarray) -> np.ndarray:
        """EN 1993-1-9, 8(3), as a ratio of normal stress."""
        return np.cbrt(normal**3 + shear**5)

    def doubt(self, figures: Mapping[str, Any]) -> str:
        low, high = self.lengths
        if (
            self.lambda_1 is not None
            or low * 0.999 <= (length := figures["critical_length_m"]) <= high * 1.001
        ):
            return ""
        return (
            f"its critical length of {length:.3g} m is outside the {low:g} to {high:g} m for which the code gives λ1, "
            "so λ1 is continued from there; count real traffic as well"
        )

    def _ending(self, steps: list[Step], life: float, standard: str) -> list[Step]:
        steps = [
            Step("lane", "Lane", "the one that gives the greatest range"),
            Step("critical_length_m", "Critical length L (m)", "{length_rule}", "critical-length"),
            *steps,
            Step("lambda", "λ", "λ1 λ2 λ3 λ4, at most λmax", standard),
            Step("range_2e6_mpa", "ΔσE,2 (MPa)", "λ Φ Δσ", standard),
            Step("strength_mpa", "ΔσC / (γFf γMf) (MPa)", "with the corrections of the category"),
        ]
        is_given = [name for name in _NATIONAL if getattr(self, name) is not None]
        return [Step(step.key, step.label, "as given") if step.key in is_given else step for step in steps]


@dataclass(frozen=True, eq=False)
class RoadLambda(_Lambda):
    """The λ method of EN 1993-2, 9.5.2, with FLM3. Give it to `assess` among its `load_models`.

    Args:
        lorries_per_year: Nobs, on every lane; or a mapping by lane, in which a lane that is left out has none.
        mean_lorry: Qm, the fifth-power mean of their weights, in N; or a mapping by lane.
        second_vehicle: Add FLM3's second vehicle wherever it raises the range.
        critical_length: In place of what the influence lines give, in m: for all welds, or by the names of some.
        lambda_1: A national annex's λ1, in place of the code's.
        lambda_4: Likewise λ4.
        lambda_max: Likewise λmax.
    """

    lengths: ClassVar[tuple[float, float]] = en1993_2.ROAD_LENGTHS

    lorries_per_year: ByName
    mean_lorry: ByName
    second_vehicle: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        require_numbers(self, "lorries_per_year", zero=isinstance(self.lorries_per_year, Mapping), most=2e7)
        require_numbers(self, "mean_lorry", most=2e6)
        require_switches(self, "second_vehicle")
        for name in ("lorries_per_year", "mean_lorry"):
            if getattr(self, name) is None:
                raise ArgumentError("the λ method for a road needs this", name)
        if (least := min(values_of(self.mean_lorry), default=0.0)) < 70e3:
            cause = (
                f"{least / 1e3:g} kN is too light for a mean lorry, which is 200 to 500 kN; check its unit"
            )
            raise ArgumentError(cause, "mean_lorry")

    @property
    def vehicles(self) -> list[Vehicle]:
        return [vehicle("FLM3")]

    def lanes_on(self, bridge: Bridge) -> list[str]:
        lanes = named_lanes(self.lorries_per_year, bridge, "lorries_per_year")
        named_lanes(self.mean_lorry, bridge, "mean_lorry")
        by_lane(self.mean_lorry, lanes, "mean_lorry")
        return lanes

    def figures(self, stresses: Stresses, life: float) -> Figures:
        names = list(stresses.lanes)
        counts = by_lane(self.lorries_per_year, names, "lorries_per_year")
        weights = by_lane(self.mean_lorry, names, "mean_lorry")
        envelopes = [
            flm3_extremes(each, second_vehicle=self.second_vehicle) for each in stresses.lanes.values()
        ]
        ranges = np.ptp(envelopes, axis=1)
        lanes, greatest = ranges.argmax(axis=0), ranges.max(axis=0)
        critical, figures = stresses.length_figures(lanes, self.critical_length)
        at_support = critical.at_support
        if self.critical_length is not None:
            at_support = at_support | (figures["length_rule"] == "as given") & (
                critical.from_support <= SUPPORT_ZONE
            )
        volumes = en1993_2.road_lambda_2(counts, weights)
        shares = np.divide(ranges, greatest, out=np.zeros_like(ranges), where=greatest > 0)
        factors = {
            "lambda_1": en1993_2.road_lambda_1(critical.lengths, at_support),
            "lambda_2": volumes[lanes],
            "lambda_3": en1993_2.lambda_3(life),
            "lambda_4": np.maximum(volumes**SLOPE @ shares**SLOPE / volumes[lanes] ** SLOPE, 1)
            ** (1 / SLOPE),
            "lambda_max": en1993_2.road_lambda_max(critical.lengths, at_support),
        }
        others = [
            "; ".join(
                f"{name}: {counts[k]:,.0f} of {weights[k] / 1e3:g} kN, η = {shares[k, point]:.4f}"
                for k, name in enumerate(names)
                if k != lane
            )
            or "there is no other lane"
            for point, lane in enumerate(lanes)
        ]
        figures |= {
            "section": np.where(at_support, "support", "midspan"),
            "lorries_per_year": counts[lanes],
            "mean_lorry_kn": weights[lanes] / 1e3,
            "other_lanes": np.array(others),
        }
        return figures | self._product(factors, greatest, 1.0)

    def steps(self, life: float) -> list[Step]:
        second = ", with its second vehicle where that adds" * self.second_vehicle
        steps = [
            Step(
                "range_mpa",
                "Range Δσ (MPa)",
                f"FLM3 on that lane{second}",
                "flm3-envelope" if second else "flm3",
            ),
            Step("phi", "Φ", "FLM3 holds its dynamic effect", "road-lambda"),
            Step("lorries_per_year", "Lorries a year, Nobs", "as given"),
            Step("mean_lorry_kn", "Mean lorry Qm1 (kN)", "as given"),
            Step("lambda_1", "λ1", "for L, at a {section} section", "road-lambda"),
            Step("lambda_2", "λ2", "(Qm1 / Q0) (Nobs / 500 000)^(1/5), with Q0 = 480 kN", "road-lambda"),
            Step("lambda_3", "λ3", f"({life:g} / 100)^(1/5)", "road-lambda"),
            Step("lambda_4", "λ4", "[1 + Σ (Nj / N1) (η Qmj / Qm1)^5]^(1/5); {other_lanes}", "road-lambda-4"),
            Step("lambda_max", "λmax", "for L, at a {section} section", "road-lambda"),
        ]
        return self._ending(steps, life, "road-lambda")


@dataclass(frozen=True, eq=False)
class RailLambda(_Lambda):
    """The λ method of EN 1993-2, 9.5.3, with LM71. Give it to `assess` among its `load_models`.

    Args:
        mix: The traffic for λ1: "standard", or "heavy" for 25 t axles.
        tonnes_per_year: On each track.
        together: The share of the traffic that crosses while the other track is loaded.
        maintenance: "careful" gives Φ2, as the clause has it, and "standard" gives Φ3.
        determinant_length: For Φ, in m: for all welds, or by the names of some. By default it is that of the main
            girders, or for a local member its critical length.
        critical_length: In place of what the influence lines give, in m: for all welds, or by the names of some.
        lambda_1: A national annex's λ1, in place of the code's.
        lambda_4: Likewise λ4.
        lambda_max: Likewise λmax.
    """

    lengths: ClassVar[tuple[float, float]] = en1993_2.RAIL_LENGTHS
    is_for_roads: ClassVar[bool] = False

    mix: str = "standard"
    tonnes_per_year: float = 25e6
    together: float = 0.12
    maintenance: Maintenance = "careful"
    determinant_length: ByName | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice(self.mix, en1993_2.RAIL_COLUMNS, "mix", what="mix")
        require_choice(self.maintenance, ("careful", "standard"), "maintenance")
        require_number("tonnes_per_year", self.tonnes_per_year, most=5e8)
        require_number("together", self.together, zero=True, most=1)
        require_numbers(self, "determinant_length", most=2000)
        if self.tonnes_per_year < 1e4:
            cause = (
                f"{self.tonnes_per_year:g} tonnes is less than a train a month; a main line has 25,000,000"
            )
            raise ArgumentError(cause, "tonnes_per_year")

    @property
    def vehicles(self) -> list[Vehicle]:
        return [LM71_AXLES]

    @property
    def by_weld(self) -> dict[str, ByName | None]:
        return super().by_weld | {"determinant_length": self.determinant_length}

    def figures(self, stresses: Stresses, life: float) -> Figures:
        ranges = np.ptp([lm71_extremes(each) for each in stresses.lanes.values()], axis=1)
        one, both = ranges.max(axis=0), np.sort(ranges, axis=0)[-2:].sum(axis=0)
        share = np.divide(one, both, out=np.ones_like(one), where=both > 0)
        critical, figures = stresses.length_figures(ranges.argmax(axis=0), self.critical_length)
        main = determinant_length(np.diff(support_distances(stresses.bridge, stresses.bridge.track)).tolist())
        lengths = stresses.given(
            self.determinant_length, np.where(critical.rules == LOCAL, critical.lengths, main)
        )
        phi = np.array([load_model_factor(max(length, 0.1), self.maintenance) for length in lengths])
        factors = {
            "lambda_1": en1993_2.rail_lambda_1(critical.lengths, self.mix),
            "lambda_2": en1993_2.rail_lambda_2(self.tonnes_per_year),
            "lambda_3": en1993_2.lambda_3(life),
            "lambda_4": en1993_2.rail_lambda_4(share, self.together),
            "lambda_max": en1993_2.RAIL_LAMBDA_MAX,
        }
        figures |= {"determinant_length_m": lengths, "one_track_share": share}
        return figures | self._product(factors, both, phi)

    def steps(self, life: float) -> list[Step]:
        formula = "1.44 / (√LΦ − 0.2) + 0.82, from 1 to 1.67"
        if self.maintenance == "standard":
            formula = "2.16 / (√LΦ − 0.2) + 0.73, from 1 to 2"
        steps = [
            Step(
                "range_mpa",
                "Range Δσ (MPa)",
                "LM71 without α, on the two worst tracks if there are two",
                "lm71",
            ),
            Step("determinant_length_m", "Determinant length LΦ (m)", "", "determinant-length"),
            Step("phi", "Φ", formula, "load-model-factor"),
            Step("lambda_1", "λ1", f"for L and the {self.mix} mix", "rail-lambda"),
            Step(
                "lambda_2",
                "λ2",
                f"({self.tonnes_per_year / 1e6:g} / 25)^(1/5), in million tonnes a year",
                "rail-lambda",
            ),
            Step("lambda_3", "λ3", f"({life:g} / 100)^(1/5)", "rail-lambda"),
            Step("one_track_share", "a", "the range from one track over that from both"),
            Step(
                "lambda_4",
                "λ4",
                f"[n + (1 − n) (a^5 + (1 − a)^5)]^(1/5), with n = {self.together:g}",
                "rail-lambda",
            ),
            Step("lambda_max", "λmax", "", "rail-lambda"),
        ]
        return self._ending(steps, life, "rail-lambda")
