"""The exact solver as a plain function, for the formulas that lean on it or are checked by it."""

from typing import NamedTuple

from sojourn.exact.absorption import absorption_cost, solve
from sojourn.exact.chain import FIXATION, TIME, Span, coexistence
from sojourn.methods import Cost, ignore_progress
from sojourn.models.base import Fluctuating


class Passage(NamedTuple):
    """The chance of reaching `target` or, with none, the mean time until a species is lost."""

    model: Fluctuating
    start: float
    target: float | None = None

    @property
    def _span(self) -> Span:
        if self.target is None:
            return coexistence(self.model, self.start)
        return Span(0, int(self.target))

    def exact_cost(self) -> Cost:
        return absorption_cost(self.model, self._span)

    def exact_log(self) -> float:
        span, row = self._span, TIME if self.target is None else FIXATION
        solution = solve(self.model, span, self.start, row, False, ignore_progress)
        if self.target is None:
            return float(solution.absorption.first[TIME, span.position(self.start)])
        return solution.log_chance(FIXATION, span.position(self.start))
