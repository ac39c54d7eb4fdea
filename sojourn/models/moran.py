"""The Moran model: one individual is replaced at a time."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from sojourn import references as cite
from sojourn.arrays import Floats
from sojourn.environments import Gaussian
from sojourn.models.base import Eventwise
from sojourn.spec import Size, invalid


class Moran(Eventwise):
    """Two species replace each other one individual at a time, N events to a generation."""

    kind: Literal["moran"]
    size: Size = Field(description="Individuals N.")
    competition: Literal["global", "local"] = Field(
        "global", description="A gap is raffled among all individuals, or two fight a duel."
    )
    references = (cite.DANINO_KESSLER_SHNERB, cite.PANDE_TSUBERY_SHNERB)

    @model_validator(mode="after")
    def _rates_are_probabilities(self) -> Self:
        least = 2 if self.switching == "random" else 1
        if self.size * self.dwell_time < least * (1 - 1e-12):
            rule = f"must be at least {least}/size = {least / self.size:g}: one switch an event"
            raise invalid("dwell_time", self.dwell_time, rule)
        if self.competition == "local":
            if isinstance(self.environment, Gaussian):
                rule = "must be dichotomous or empirical: local competition needs bounded s"
                raise invalid("environment/kind", "gaussian", rule)
            if (extreme := max(self.environment.bounds, key=abs)) ** 2 > 4:
                raise invalid("environment", extreme, "must keep |s| ≤ 2 under local competition")
        return self

    @property
    def capacity(self) -> int:
        return self.size

    @property
    def event_time(self) -> float:
        return 1 / self.size

    def growth_rate(self, s: Floats) -> Floats:
        return np.expm1(s) if self.competition == "global" else s

    def rates(self, n: Floats, s: Floats) -> tuple[Floats, Floats]:
        """N times the chances per event of Danino, Kessler & Shnerb."""
        rivals = self.size - n
        if self.competition == "local":
            duels = n * rivals * (2 / self.size)
            return duels * (0.5 + s / 4), duels * (0.5 - s / 4)
        fitness = np.exp(s)
        down = n * rivals / (n * fitness + rivals)
        return down * fitness, down
