"""The storage effect in a lottery, and what it does for persistence."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from sojourn.metrics.base import Answer, Estimate, Question, Record
from sojourn.spec import ONE_OR_MANY, Real, invalid, whole

_LARGEST_LOG_RATIO = 20

_PAIR = Field(min_length=2, max_length=2)
_Years = Annotated[
    list[Annotated[Real, Field(gt=0, le=1e100)]], Field(min_length=1, max_length=2000), ONE_OR_MANY
]


class StorageEffectQuestion(Question):
    """How much of each species' growth when rare, and of its persistence, is the storage effect?"""

    turnover: Real = Field(ge=1e-9, le=1, description="Chance δ that an adult dies in a step.")
    log_means: Annotated[list[Annotated[Real, Field(ge=-10, le=10)]], _PAIR] | None = Field(
        None, description="Mean log fecundity of the focal species and of its rival."
    )
    log_sds: Annotated[list[Annotated[Real, Field(ge=0, le=5)]], _PAIR] | None = Field(
        None, description="The standard deviations of their jointly normal log fecundities."
    )
    correlation: Real | None = Field(None, ge=-1, le=1, description="Of those; 0 if left out.")
    fecundities: Annotated[list[_Years], _PAIR] | None = Field(
        None, description="Instead: each species' fecundity, year by year."
    )
    start: Annotated[int, *whole(1, 10**15)] = Field(1, description="For the chance of invasion.")
    target: Annotated[int, *whole(2, 10**15)] = Field(200, description="Likewise.")

    @model_validator(mode="after")
    def _describes_one_law(self) -> Self:
        if self.target <= self.start:
            raise invalid("target", self.target, f"must be above the start, {self.start}")
        if self.fecundities is None:
            for field in ("log_means", "log_sds"):
                if getattr(self, field) is None:
                    raise invalid(field, None, "is required, unless `fecundities` is given")
            return self
        for field in ("log_means", "log_sds", "correlation"):
            if (value := getattr(self, field)) is not None:
                raise invalid(field, value, "must be left out when `fecundities` is given")
        focal, rival = self.fecundities
        if len(rival) != len(focal):
            raise invalid("fecundities/1", rival, f"must have {len(focal)} years, as the first")
        for year, (own, other) in enumerate(zip(focal, rival, strict=True)):
            if abs(math.log(own) - math.log(other)) > _LARGEST_LOG_RATIO:
                rule = f"must be within a factor e^{_LARGEST_LOG_RATIO} of the other species' value"
                raise invalid(f"fecundities/0/{year}", own, rule)
        return self

    def with_defaults(self) -> Self:
        if self.fecundities is None and self.correlation is None:
            return self.model_copy(update={"correlation": 0.0})
        return self


class Persistence(Record):
    """Measures of persistence at one mean growth rate."""

    mean_growth_rate: float
    exponent: float | None = Field(description="The persistence exponent q.")
    reason: str | None = Field(description="Why `exponent` is null.")
    invasion: Estimate = Field(description="The `wkb` chance of reaching `target` from `start`.")


class StorageTerms(Record):
    """ρ(Y) = E[ln(1 − δ + δe^Y)]/δ for three differences; # marks an independent copy."""

    invader: float = Field(description="ρ(E_i − E_r), which is E[r].")
    invader_uncoupled: float = Field(description="ρ(E_i# − E_r).")
    resident_uncoupled: float = Field(description="ρ(E_r# − E_r).")


class SpeciesStorage(Record):
    """One species as the invader. Rates are per generation."""

    mean_growth_rate: float
    storage_effect: float = Field(
        description="ΔI: the first term, less the second, plus the third."
    )
    terms: StorageTerms
    with_storage_effect: Persistence
    without_storage_effect: Persistence


class StorageEffectAnswer(Answer):
    """The storage effect of both species."""

    request: StorageEffectQuestion
    focal: SpeciesStorage
    rival: SpeciesStorage
