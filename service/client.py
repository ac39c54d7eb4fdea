"""PLACEHOLDER"""

from collections.abc import Sequence


def main(arguments: Sequence[str]) -> int:
    """`sojourn ask`."""
    raise SystemExit("PLACEHOLDER")
