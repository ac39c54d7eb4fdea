"""A diploid Wright-Fisher population with two alleles."""

from typing import Literal, Self

import numpy as np
from pydantic import Field
from scipy.special import expit

from sojourn import references as cite
from sojourn.arrays import Floats
from sojourn.models.base import Stepwise, log_mixture
from sojourn.spec import Real, Size


class Diploid(Stepwise):
    """Random mating with genotype fitness e^s, 1 + h(e^s − 1) and 1. Abundance counts copies."""

    kind: Literal["diploid"]
    size: Size = Field(description="Individuals N, who carry 2N copies.")
    dominance: Real = Field(0.0, ge=0, le=1, description="h; 0 makes the focal allele recessive.")
    time_unit = "generations"
    references = (cite.DEAN_SHNERB,)

    @property
    def capacity(self) -> int:
        return 2 * self.size

    @property
    def step(self) -> float:
        return 1.0

    def rival(self) -> Self:
        mirror = {"environment": self.environment.mirrored(), "dominance": 1 - self.dominance}
        return self.model_copy(update=mirror)

    def log_growth(self, s: Floats) -> Floats:
        """λ = 1 + h(e^s − 1): a rare allele is found only in heterozygotes."""
        return log_mixture(self.dominance, 1 - self.dominance, s)

    def demographic_variance(self, s: Floats) -> Floats:
        """1/λ, from binomial sampling. Sojourn's own."""
        return np.exp(-self.log_growth(s))

    def logit_change(self, z: Floats, s: Floats) -> Floats:
        """The log ratio of the two alleles' marginal fitnesses."""
        x, rest, h = expit(z), expit(-z), self.dominance
        focal = log_mixture(x + rest * h, rest * (1 - h), s)
        return focal - log_mixture(x * h, rest + x * (1 - h), s)
