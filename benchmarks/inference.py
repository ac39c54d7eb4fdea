"""Time and memory of inference from a file, at a tenth of the points and at all of them.

python benchmarks/inference.py [POINTS]
"""

import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from sojourn.asking import plan_request
from sojourn.tables.census import read_census

SIZE, TURNOVER, SD = 10_000, 0.7, 0.3


def lottery_file(points: int) -> bytes:
    """A CSV file of a lottery in which a lost species comes back as one individual."""
    rng, n, lines = np.random.default_rng(1), SIZE // 2, ["step,count"]
    for step, fitness in enumerate(np.exp(rng.choice([-SD, SD], points)).tolist()):
        lines.append(f"{step},{n}")
        wins = TURNOVER * n * fitness / (n * fitness + SIZE - n)
        n = rng.binomial(n, 1 - TURNOVER + wins) + rng.binomial(SIZE - n, wins)
        n = min(max(n, 1), SIZE - 1)
    return "\n".join(lines).encode()


def fit(request: dict[str, Any]) -> Any:
    return plan_request("inference", request).answer()


def measure(work: Callable[[], Any]) -> tuple[float, float]:
    """Processor seconds and peak megabytes, in separate runs since tracing slows the work."""
    began = time.process_time()
    work()
    seconds = time.process_time() - began
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def stages(points: int) -> dict[str, tuple[float, float]]:
    content = lottery_file(points)
    request = read_census(content) | {"size": SIZE}
    growth = np.log(1 - TURNOVER + TURNOVER * np.exp([SD, -SD]))
    error = fit(request).model.environmental_variance / growth.var() - 1
    print(f"{points:,} points: Ve is {error:+.1%} from the model's own")
    return {
        "read the file": measure(partial(read_census, content)),
        "fit": measure(partial(fit, request)),
        "fit with counting error": measure(partial(fit, request | {"observation_error": True})),
    }


def main() -> None:
    points = int(float(sys.argv[1])) if len(sys.argv) > 1 else 10**6
    small, large = stages(points // 10), stages(points)
    print(f"{'':24}{'seconds':>16}{'ratio':>7}{'megabytes':>16}{'ratio':>7}")
    for stage in small:
        pairs = zip(small[stage], large[stage], strict=True)
        print(f"{stage:24}" + "".join(f"{a:8.2f}{b:8.2f}{b / a:7.1f}" for a, b in pairs))


if __name__ == "__main__":
    main()
