"""Redraw the papers' results: python -m examples.papers [--output FOLDER] [PAPER ...]"""

import argparse
import warnings
from importlib import import_module
from pathlib import Path

from service.client import Client, SojournWarning

PAPERS = ("dean_shnerb", "pande_tsubery_shnerb", "pande_fung", "danino", "schreiber")

parser = argparse.ArgumentParser(prog="python -m examples.papers", description=__doc__)
parser.add_argument("papers", nargs="*", metavar="PAPER", help=f"any of {', '.join(PAPERS)}")
parser.add_argument("--output", type=Path, default=Path("docs/images"), metavar="FOLDER")
parser.add_argument("--url", help="the server; by default SOJOURN_URL or http://127.0.0.1:8000")
arguments = parser.parse_args()
if unknown := set(arguments.papers) - set(PAPERS):
    parser.error(f"no paper is called {', '.join(sorted(unknown))}")

# The pictures take formulas to where they fail, and show the truth beside them.
warnings.simplefilter("ignore", SojournWarning)
arguments.output.mkdir(parents=True, exist_ok=True)
with Client(arguments.url) as sojourn:
    for name in arguments.papers or PAPERS:
        paper, path = import_module(f"examples.papers.{name}"), arguments.output / f"{name}.png"
        paper.draw(paper.fetch(sojourn)).savefig(path, dpi=100)
        print(path)
