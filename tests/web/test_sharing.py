"""Taking a view away: as a link, a file or a program."""

import csv
import io
import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.support.servers import ROOT, program
from tests.web.browsing import HOSTILE, LOTTERY, copied, enter, link, report, saved, traces

# Its mean would be 0 at jsonlite's default of four decimals.
FAINT = LOTTERY | {"environment": {"kind": "dichotomous", "mean": 0.00004321, "sd": 0.3}}


def test_a_link_draws_the_same_picture_elsewhere(page, server):
    page.goto(link(server, "risk", horizon=50))
    report(page)
    enter(page, "Start", "7")
    drawn, address = traces(page), copied(page, "Link")
    assert address == page.url

    other = page.context.new_page()
    other.goto(address)
    assert traces(other) == drawn
    assert len(drawn) == 2
    expect(other.locator(".headline:visible")).to_contain_text("Starting from 7,")


def test_a_damaged_link_says_so(page, server):
    page.goto(link(server, "invasion", {"kind": HOSTILE}))
    expect(page.locator(".field .error", has_text="Model must be one of lottery")).to_be_visible()
    page.goto(link(server, "invasion", **{HOSTILE: 1}))
    expect(page.locator(".headline:visible")).to_contain_text("onerror=alert(1)>")
    page.goto(link(server, "invasion")[:-20])
    expect(page.get_by_text("That link was cut short")).to_be_visible()
    report(page)


def test_saved_files_hold_the_numbers_and_the_warnings(page, server, ask):
    declining = LOTTERY | {"environment": {"kind": "dichotomous", "mean": -0.3, "sd": 0.35}}
    page.goto(link(server, "invasion", declining, methods=["analytic", "exact"]))
    traces(page)
    expected = ask("invasion", {"model": declining, "start": 1, "target": 20, "method": "analytic"})
    assert expected["warnings"]

    rows = csv.DictReader(io.StringIO(saved(page, "CSV").decode()))
    [row] = [row for row in rows if (row["method"], row["start"]) == ("analytic", "1")]
    assert float(row["value"]) == expected["value"]
    assert row["warnings"].split() == [warning["code"] for warning in expected["warnings"]]

    text = " ".join(ElementTree.fromstring(saved(page, "SVG")).itertext())
    assert "Chance of reaching 20" in text
    assert "environment.mean = -0.3" in text
    assert "Warning (Formula)" in text
    assert saved(page, "PNG").startswith(b"\x89PNG")


def run_curl(code):
    program("curl")
    printed = subprocess.check_output(["sh", "-c", code], text=True)
    sweeps = [json.loads(line) for line in printed.replace("}{", "}\n{").splitlines()]
    return [[row["value"] for row in each["rows"]] for each in sweeps if "rows" in each]


def run_python(code):
    code += "\nprint([exact.value.tolist(), simulation.value.tolist()])"
    return json.loads(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT))


def run_r(code):
    code += "\ncat(jsonlite::toJSON(list(exact$rows$value, simulation$rows$value), digits = NA))"
    return json.loads(subprocess.check_output([program("Rscript"), "-"], input=code, text=True))


@pytest.mark.parametrize(
    ("name", "run"), [("curl", run_curl), ("Python", run_python), ("R", run_r)]
)
def test_a_copied_program_repeats_the_plot(page, server, name, run):
    page.goto(link(server, "invasion", FAINT, methods=["exact", "simulation"], replicates=200))
    exact, simulation = traces(page)
    repeated = run(copied(page, name))
    assert repeated[0] == pytest.approx(exact["y"], rel=1e-12)
    assert repeated[1] == simulation["y"][1:]  # The first point is a request of its own.
