"""Allelic diversity and population growth together (Schreiber)."""

from typing import Literal

from pydantic import Field

from sojourn.metrics.base import Answer, Estimate, ModelQuestion, Record

Regime = Literal[
    "protected_polymorphism", "fixation", "allele_loss", "neutral", "single_allele", "undetermined"
]

NO_RARE_ALLELE = Estimate.missing("undefined: with one allele, none is ever rare")
FROZEN = Estimate.missing("undefined: frequencies never change, so it stays as it starts")

_ALLELES: dict[Regime, str] = {
    "protected_polymorphism": "Each allele increases when rare, so the polymorphism is protected.",
    "fixation": "A rare allele declines, so in time one allele fixes.",
    "allele_loss": "Some allele declines when rare, so the polymorphism is not protected.",
    "neutral": "A rare allele neither increases nor declines, so nothing protects it.",
    "single_allele": "There is only one allele.",
    "undetermined": "The growth of a rare allele cannot be told from zero.",
}
_POPULATION = {
    True: "The population grows when sparse, so it persists.",
    False: "The population does not grow when sparse, so it does not persist.",
    None: "The growth of the sparse population cannot be told from zero.",
}


def verdict(regime: Regime, persists: bool | None) -> str:
    """The fate of the alleles and of the population, a sentence each."""
    return f"{_ALLELES[regime]} {_POPULATION[persists]}"


class PolymorphismQuestion(ModelQuestion):
    """Do fluctuations keep the alleles of a `sas_cff` model, and does the population persist?"""


class Allele(Record):
    """One of several alleles that are not alike."""

    rare_growth_rate: Estimate = Field(description="While it is rare among all the others.")
    mean_frequency: Estimate = Field(description="With every allele present at the outset.")
    can_invade: bool | None = Field(description="Null if the rate cannot be told from zero.")


class PolymorphismAnswer(Answer):
    """Long-run averages along the dynamics of the alleles. Rates are per generation."""

    request: PolymorphismQuestion
    population_growth_rate: Estimate = Field(description="E[ln W], of the sparse population.")
    rare_allele_growth_rate: Estimate = Field(
        description="E[ln(W_i/W)] of a rare allele; the lowest, if the alleles are not alike."
    )
    heterozygosity: Estimate = Field(description="E[1 − Σ X_i²].")
    regime: Regime
    population_persists: bool | None = Field(description="Null if sampling leaves it in doubt.")
    verdict: str = Field(description="The regime and the population's fate, in words.")
    fewest_alleles: int | None = Field(description="The least k at which the population grows.")
    alleles: list[Allele] | None = Field(None, description="Each allele, if they are not alike.")
    reasons: dict[str, str] = Field({}, description="Why `fewest_alleles` is null, if it is.")
