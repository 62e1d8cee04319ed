"""A load model as the loading of a ranking, where no traffic is counted."""

import numpy as np

from fatigue.codes.catalogue import category_of
from fatigue.codes.interaction import shear_curve
from spanlife.assessment.design.load_model import LoadModel, Resistance
from spanlife.assessment.judging.influences import Influences
from spanlife.assessment.planning import PlannedTrip
from spanlife.assessment.ranking.scoring import Tally, Totals
from spanlife.assessment.ranking.screening import PlaceStrengths
from spanlife.assessment.response import Response
from spanlife.assessment.setup import Setup
from spanlife.assessment.steps import step_key
from spanlife.assessment.traffic_loading import PROBE, Passages, TrafficLoading

POWER = 3  # A damage is the utilisation to this power.


class ModelLoading(TrafficLoading):
    """The passages give the ranges and load the solids. The model gives the order."""

    def __init__(
        self, setup: Setup, response: Response, trips: list[PlannedTrip], model: LoadModel, life: float
    ) -> None:
        super().__init__(setup.request, response, trips, [])
        self._bridge, self._model, self._life = setup.bridge, model, life
        self.damage_of = f"{model.title}, as the cube of the utilisation"
        self.key = step_key(
            "load-model",
            self.key,
            model,
            [self._bridge.lanes[name] for name in setup.used_lanes],
            self._bridge.spans,
        )

    def totals(self, tally: Tally, curve: int) -> Totals:
        strengths, points, model = tally.strengths, tally.points, self._model
        assert isinstance(strengths, PlaceStrengths)
        assert isinstance(tally.source, Passages)
        given, damage = list(strengths.curves.values())[curve], np.zeros(len(points))
        if given.family == model.family:
            shapes, categories = strengths.shapes[curve], strengths.shear[points]
            normal = Resistance(
                shapes,
                strengths.shape_of[curve, points],
                strengths.normal[curve, points] / category_of(shapes[0]),
            )
            curves = {
                value: model.shear_curve(given, shear_curve(given, value))
                for value in set(categories) - {np.inf}
            }
            shear = Resistance.of(list(map(curves.get, categories)))
            names = np.full(len(tally.probe.points), "")
            influences = Influences(self._bridge, tally.source.bridge, PROBE, tally.probe, names)
            figures = influences.under(model, self._life, points, with_shear=shear is not None).against(
                normal, shear
            )
            damage = given.damage_limit * figures["utilisation"] ** POWER
        return Totals(damage, np.full(len(points), np.nan), damage, tally.stresses)
