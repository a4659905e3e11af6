"""Debris flows that lay a span of the line bare."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from ....config.debris_flow import DebrisFlowStudy
from ....config.values import Value
from ....reliability.line.defects import Make
from ....reliability.variables import State, Variables
from ...debris_flow.assessment import bending_of
from ...debris_flow.chances import Steel
from .common import FACTORS, Hazard, line_laws


@dataclass(frozen=True)
class DebrisFlow(Hazard):
    name = "debris flow"

    @property
    def criterion(self) -> str:
        return f"the allowable stress, {self.limit:.0%} of the yield strength"

    @property
    def limit(self) -> float:
        return self.run.study.values()["pipe.design_factor"]

    @cached_property
    def moments(self) -> tuple[np.ndarray, np.ndarray]:
        """Those of the flows in rising order, and the normal score of each."""
        study, bending = self.run.study, bending_of(self.run)
        assert isinstance(study, DebrisFlowStudy) and self.zone.span
        route = [line["name"] for line in study.lines].index(self.zone.route) if self.zone.route else 0
        moments = bending.moments(np.array(self.zone.span.mean))[:, route]
        weights = bending.weights[np.argsort(moments)]
        return np.sort(moments), -ndtri(np.clip(weights[::-1].cumsum()[::-1] - weights / 2, 1e-16, 1 - 1e-16))

    def by_factor(self, make: Make, cover: float) -> np.ndarray:
        steel, (moments, scores) = Steel(self.run.study), self.moments
        flow = Value(0.0, 1.0, "normal") if np.ptp(moments) else Value(0.0)

        def margin(state: State, factor: np.ndarray) -> np.ndarray:
            allowed = steel.capacity(state | {"pipe.design_factor": state["pipe.design_factor"] / factor})
            return allowed - np.interp(state["flow"], scores, moments)

        variables = Variables(steel.laws | line_laws(make) | {"flow": flow}, self.run.study.pairs)
        return self.fragility(variables, margin, FACTORS)
