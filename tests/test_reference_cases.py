"""Requests with known answers, asked over HTTP.

The expected figures come from slow solvers that share no code with Sojourn: the three-binomial
lottery step summed in full, elimination in 80 or more digits for birth-death chains, quadrature
of the diffusion's Green function, and plain simulation for the forest.
"""

import json
import math
from pathlib import Path

import pytest

CASES = json.loads((Path(__file__).parent / "data/reference_cases.json").read_text())


def at(answer, path):
    for step in path.split("."):
        answer = answer[int(step)] if isinstance(answer, list) else answer[step]
    return answer


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['route']}: {case['name']}")
def test_reference_case(ask, case):
    answer = ask(case["route"], case["request"])
    for path, expected in case["expect"].items():
        if "standard_error" in case:
            combined = math.hypot(case["standard_error"], answer["standard_error"])
            assert at(answer, path) == pytest.approx(expected, abs=4 * combined)
        else:
            assert at(answer, path) == pytest.approx(expected, rel=case["rtol"], abs=0)
