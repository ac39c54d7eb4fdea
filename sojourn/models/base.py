"""What the families of models offer to methods."""

from abc import abstractmethod
from typing import ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field
from scipy.special import expit

from sojourn.arrays import Floats
from sojourn.environments import Environment
from sojourn.spec import Flag, Real, Spec


class Model(Spec):
    """A validated spec that knows its own mathematics."""

    kind: str
    time_unit: ClassVar[str]
    references: ClassVar[tuple[str, ...]]
    counts_individuals: ClassVar[bool] = False  # If not, abundance is in a unit of the user's.

    @property
    def capacity(self) -> int | None:
        """The abundance at which every rival is lost, or None where there is no such ceiling."""
        return None

    @property
    def is_infinite(self) -> bool:
        """Whether the model could have a `size`, and was given none."""
        return False

    @property
    def has_individuals(self) -> bool:
        """Whether abundance is a whole number that chance births and deaths change."""
        return False

    @property
    def default_start(self) -> float | None:
        """The start of a persistence question that names none."""
        return self.capacity and self.capacity // 2


class Community(Model):
    """A mechanistic model that runs with individuals or, without them, as a map or flow."""

    demographic_noise: Flag = Field(
        True, description="If false, abundance is continuous and lost below one individual."
    )
    counts_individuals = True

    @property
    def has_individuals(self) -> bool:
        return self.demographic_noise


class Fluctuating(Community):
    """A community whose only state is the focal abundance and its log fitness `s`."""

    environment: Environment

    @property
    @abstractmethod
    def step(self) -> float:
        """The dwell time Δt of one environment, in `time_unit`."""

    @abstractmethod
    def log_growth(self, s: Floats) -> Floats:
        """ln λ(s), where λ multiplies a rare focal species over one `step`."""

    @abstractmethod
    def demographic_variance(self, s: Floats) -> Floats:
        """n × Var[Δ ln n | s] of a rare species over one `step`; its mean over s is Vd."""

    def rival(self) -> Self | None:
        """The same model as the rival sees it, or None when there is only one species."""
        return self.model_copy(update={"environment": self.environment.mirrored()})


class Draw(NamedTuple):
    """A binomial count or, where `trials` is infinite, a Poisson count of mean `success`.

    `failure` is 1 − `success`, computed without subtraction so that neither tail loses digits.
    """

    trials: Floats
    success: Floats
    failure: Floats


class Stepwise(Fluctuating):
    """Time moves in steps, and each step draws a new environment."""

    @abstractmethod
    def logit_change(self, z: Floats, s: Floats) -> Floats:
        """logit Φ − z, where the map Φ moves the frequency x = expit(z) through one step."""

    def draws(self, n: Floats, s: Floats) -> tuple[Draw, ...]:
        """Independent counts whose sum is the next abundance. By default Bin(capacity, Φ)."""
        assert self.capacity is not None
        z = np.log(n / (self.capacity - n))
        following = z + self.logit_change(z, s)
        return (Draw(np.full_like(following, self.capacity), expit(following), expit(-following)),)


class Eventwise(Fluctuating):
    """Abundance moves by single births and deaths, in an environment with memory."""

    dwell_time: Real = Field(
        ge=1e-15, le=1e9, description="Dwell time δ of the environment, in generations."
    )
    switching: Literal["random", "periodic"] = Field(
        "random", description="Draw s anew at rate 2/δ, or every δ generations."
    )
    time_unit = "generations"

    @property
    def step(self) -> float:
        return self.dwell_time

    @property
    @abstractmethod
    def event_time(self) -> float:
        """The generations that one event lasts, or 0 in continuous time."""

    @abstractmethod
    def growth_rate(self, s: Floats) -> Floats:
        """The rate a(s) at which a rare focal species grows, per generation."""

    @abstractmethod
    def rates(self, n: Floats, s: Floats) -> tuple[Floats, Floats]:
        """Steps up and steps down per generation at abundance `n`."""

    def highest_reached(self, start: int) -> int:
        """An abundance that a population at `start` cannot pass, or all but never does."""
        assert self.capacity is not None
        return self.capacity

    def log_growth(self, s: Floats) -> Floats:
        return self.growth_rate(s) * self.dwell_time

    def demographic_variance(self, s: Floats) -> Floats:
        """2δ/λ² (Pande, Tsubery & Shnerb)."""
        return 2 * self.dwell_time * np.exp(-2 * self.log_growth(s))


def log_mixture(weight: Floats | float, complement: Floats | float, s: Floats) -> Floats:
    """ln(complement + weight·e^s) for weights that sum to 1, to full precision at any s."""
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        near = np.log1p(weight * np.expm1(s))
        far = np.logaddexp(np.log(complement), np.log(weight) + s)
    return np.where(np.abs(far) < 0.5, near, far)
