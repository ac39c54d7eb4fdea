"""Results as a Markdown table."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from benchmarks.accuracy.measure import BAD, GOOD, Result

_COLUMNS = ("Cases", "Median error", "Within 5%", "Over 20% off", "Misses", "False alarms")


def markdown(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table whose first column is names, and the rest figures."""
    rule = ["---", *["--:"] * (len(heads) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (heads, rule, *rows))


def table(results: Iterable[Result], by: str) -> str:
    """One row for each value of the field `by`."""
    groups = defaultdict(list)
    for result in results:
        groups[getattr(result, by)].append(result)
    rows = [(name, *_cells(groups[name])) for name in sorted(groups)]
    return markdown((by.capitalize(), *_COLUMNS), rows)


def _cells(results: list[Result]) -> tuple[str, ...]:
    errors = np.array([result.error for result in results])
    good, bad = int(np.sum(errors < GOOD)), int(np.sum(errors > BAD))
    return (
        str(len(results)),
        f"{np.expm1(min(np.median(errors), 100)):.1%}",
        f"{good / len(results):.0%}",
        f"{bad / len(results):.0%}",
        f"{sum(result.is_miss for result in results)} of {bad}",
        f"{sum(result.is_false_alarm for result in results)} of {good}",
    )
