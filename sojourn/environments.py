"""The law of the focal species' log fitness `s`."""

import math
from functools import cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.linalg import eigh_tridiagonal

from sojourn.arrays import Floats
from sojourn.spec import ONE_OR_MANY, Real, Spec, invalid

GAUSSIAN_NODES = 64

LogFitness = Annotated[Real, Field(ge=-20, le=20)]


class _Symmetric(Spec):
    mean: LogFitness = Field(0.0, description="Mean log fitness s0 of the focal species.")
    sd: Real = Field(ge=0, le=10, description="Standard deviation σ of log fitness.")

    def mirrored(self) -> Self:
        """The law of −s, which is what the rival sees."""
        return self.model_copy(update={"mean": 0.0 - self.mean})


class Dichotomous(_Symmetric):
    """Log fitness is `mean + sd` or `mean − sd`, with equal chance."""

    kind: Literal["dichotomous"]

    @property
    def bounds(self) -> tuple[float, float]:
        return self.mean - self.sd, self.mean + self.sd

    def nodes(self, count: int = GAUSSIAN_NODES) -> tuple[Floats, Floats]:
        """The distinct values of s, and their probabilities."""
        if self.sd == 0:
            return np.array([self.mean]), np.ones(1)
        return np.array(self.bounds), np.full(2, 0.5)


class Gaussian(_Symmetric):
    """Log fitness is normally distributed."""

    kind: Literal["gaussian"]

    @property
    def bounds(self) -> tuple[float, float]:
        return (-math.inf, math.inf) if self.sd else (self.mean, self.mean)

    def nodes(self, count: int = GAUSSIAN_NODES) -> tuple[Floats, Floats]:
        """`count` Gauss-Hermite values of s, and their weights."""
        points, weights = standard_normal_nodes(count if self.sd else 1)
        return self.mean + self.sd * points, weights


class Empirical(Spec):
    """Log fitness is one of the listed values."""

    kind: Literal["empirical"]
    values: Annotated[list[LogFitness], Field(min_length=1, max_length=10_000), ONE_OR_MANY]
    weights: (
        Annotated[
            list[Annotated[Real, Field(ge=0, le=1e100)]], Field(max_length=10_000), ONE_OR_MANY
        ]
        | None
    ) = Field(None, description="Relative chance of each value; equal if left out.")

    @model_validator(mode="after")
    def _weights_fit_values(self) -> Self:
        if self.weights is not None and len(self.weights) != len(self.values):
            raise invalid("weights", self.weights, f"must have {len(self.values)} entries")
        if self.weights is not None and not any(self.weights):
            raise invalid("weights", self.weights, "must not all be zero")
        return self

    @property
    def mean(self) -> float:
        values, weights = self.nodes()
        return math.fsum(weights * values)

    @property
    def sd(self) -> float:
        values, weights = self.nodes()
        return math.sqrt(weights @ (values - self.mean) ** 2)

    @property
    def bounds(self) -> tuple[float, float]:
        values, _ = self.nodes()
        return float(values[0]), float(values[-1])

    def nodes(self, count: int = GAUSSIAN_NODES) -> tuple[Floats, Floats]:
        """The distinct values of s that can occur, in order, and their probabilities."""
        values, positions = np.unique(self.values, return_inverse=True)
        weights = np.bincount(positions, self.weights).astype(float)
        weights /= weights.sum()
        return values[weights > 0], weights[weights > 0]

    def mirrored(self) -> Self:
        """The law of −s, which is what the rival sees."""
        return self.model_copy(update={"values": [0.0 - value for value in self.values]})


Environment = Annotated[Dichotomous | Gaussian | Empirical, Field(discriminator="kind")]


def is_bounded(environment: Environment) -> bool:
    """Whether s takes finitely many values, so that `nodes` is its law and not a quadrature."""
    return math.isfinite(environment.bounds[1])


@cache
def standard_normal_nodes(count: int) -> tuple[Floats, Floats]:
    """Gauss-Hermite points and weights for the standard normal law. Do not write to them."""
    points, weights = np.polynomial.hermite_e.hermegauss(count)
    return points, weights / weights.sum()


def fine_nodes(environment: Environment) -> tuple[Floats, Floats]:
    """Values of s and weights that give the moments of growth to full precision.

    For a normal law that is the trapezoid rule. It stays exact in strong noise, where
    Gauss-Hermite nodes lie too far apart to follow ln λ.
    """
    if is_bounded(environment):
        return environment.nodes()
    spacing, reach = normal_lattice(environment.sd)
    points = spacing * np.arange(-reach, reach + 1)
    weights = np.exp(-(points**2) / 2)
    return environment.mean + environment.sd * points, weights / weights.sum()


def normal_lattice(sd: float) -> tuple[float, int]:
    """The spacing of `fine_nodes` in standard deviations, and their number on each side."""
    spacing = 0.25 / max(sd, 0.5)
    return spacing, math.ceil((12 + 2 * sd) / spacing)


def few_nodes(environment: Environment, count: int | None = None) -> tuple[Floats, Floats]:
    """A short Gauss rule for the law of s, for averages taken at many frequencies at once."""
    count = count or min(GAUSSIAN_NODES, 12 + math.ceil(12 * environment.sd))
    values, weights = environment.nodes(count)
    if len(values) <= count:
        return values, weights
    # Lanczos' iteration gives the Jacobi matrix of the listed law (Golub & Welsch).
    basis, diagonal, beside = [np.sqrt(weights)], [], []
    mean = float(weights @ values)
    for _ in range(count):
        product = (values - mean) * basis[-1]
        diagonal.append(product @ basis[-1])
        for _ in range(2):
            product -= (np.array(basis) @ product) @ np.array(basis)
        if (norm := np.linalg.norm(product)) == 0:
            break
        beside.append(norm)
        basis.append(product / norm)
    points, vectors = eigh_tridiagonal(diagonal, beside[: len(diagonal) - 1])
    return np.clip(mean + points, values[0], values[-1]), vectors[0] ** 2
