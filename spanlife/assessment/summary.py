"""The figures of a run, under the keys of results.json."""

from typing import Any

from spanlife.assessment.findings import DetailLife, DetailResult, PassageResult
from spanlife.assessment.outcome import verdict_summary
from spanlife.assessment.ranking.tables import ranking_summary
from spanlife.assessment.results import MovingLoadResults


def summary(results: MovingLoadResults) -> dict[str, Any]:
    details = enumerate(results.details.items(), start=1)
    return {
        "frequencies_hz": results.frequencies_hz,
        "passages": [_passage(passage) for passage in results.passages],
        "details": {name: _detail(rank, detail, results) for rank, (name, detail) in details},
        **verdict_summary(
            {name: detail.judgement for name, detail in results.details.items()}, results.ranking
        ),
        **(ranking_summary(results.ranking) if results.ranking else {}),
    }


def _passage(passage: PassageResult) -> dict[str, Any]:
    return {
        "vehicle": passage.vehicle,
        "speed_kmh": int(passage.speed_kmh) if float(passage.speed_kmh).is_integer() else passage.speed_kmh,
        "lane": passage.lane,
        "reverse": passage.reverse,
        "traffic_entry": passage.traffic_entry,
        "points": {
            name: {
                "max_deflection_mm": point.max_deflection * 1e3,
                "max_acceleration_ms2": point.max_acceleration,
            }
            for name, point in passage.points.items()
        },
        "details": {
            name: {
                "max_range_mpa": detail.max_range / 1e6,
                "equivalent_range_mpa": detail.equivalent_range / 1e6,
                "damage": detail.damage,
                **({"toe": detail.toe, "thickness_factor": detail.thickness_factor} if detail.toe else {}),
            }
            for name, detail in passage.details.items()
        },
    }


def _detail(rank: int, detail: DetailResult, results: MovingLoadResults) -> dict[str, Any]:
    optional = {"checks": detail.checks, "crack": detail.crack, "reliability": detail.reliability}
    return {
        "rank": rank,
        "description": detail.description,
        "position_m": detail.position,
        "worst_passage": detail.worst,
        "worst_speed_kmh": results.passages[detail.worst].speed_kmh,
        "lives": [_life(life) for life in detail.lives],
        "error_budget": detail.error_budget,
        **(detail.judgement.summary() if detail.judgement else {}),
        **{key: figures for key, figures in optional.items() if figures},
    }


def _life(life: DetailLife) -> dict[str, Any]:
    optional = {
        key: getattr(life, key) for key in ("passages_per_day", "damage_so_far", "end_year", "shares")
    }
    optional |= {"life_band_years": life.band, "mean_life_years": life.mean_years}
    optional["infinite_because"] = life.reason or None
    kept = {key: value for key, value in optional.items() if value not in (None, {})}
    return {"curve": life.curve, "traffic": life.traffic, "life_years": life.years, **kept}
