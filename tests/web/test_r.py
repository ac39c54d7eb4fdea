"""Asking from R, with httr and jsonlite."""

import io
import json
import subprocess

import pandas as pd
import pytest

from tests.support.jobs import LOTTERY
from tests.support.servers import ROOT, environment
from tests.web.browsing import program


def rscript(server, *arguments):
    command, variables = [program("Rscript"), *arguments], environment(url=server.url)
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, env=variables)
    assert done.returncode == 0, done.stderr
    return done


def test_the_example_posts_polls_and_plots(server, ask, tmp_path):
    done = rscript(server, "examples/invasion.R", tmp_path / "picture.pdf")
    values = pd.read_csv(io.StringIO(done.stdout), sep=r"\s+", index_col=[0, 1])["value"]
    exact = ask("invasion", {"model": LOTTERY, "start": 5, "target": 200, "method": "exact"})
    assert values["exact", 5] == pytest.approx(exact["value"], rel=1e-6)  # R prints seven digits.
    assert len(values) == 21
    assert "%" in done.stderr
    assert (tmp_path / "picture.pdf").read_bytes().startswith(b"%PDF")


def test_what_jsonlite_writes_by_default_works_or_names_the_fix(server):
    code = """
    noise <- list(kind = "dichotomous", mean = 0.00004321, sd = 0.3)
    request <- list(model = list(kind = "lottery", size = 1e5, turnover = 0.2, environment = noise))
    post <- function(...) httr::content(httr::POST(paste0(Sys.getenv("SOJOURN_URL"), "/v1/growth"), ...), "text", encoding = "UTF-8")
    writeLines(post(body = jsonlite::toJSON(request)))
    writeLines(post(body = jsonlite::toJSON(request, auto_unbox = TRUE, digits = NA)))
    writeLines(post(body = request, encode = "json"))
    """
    boxed, *working = map(json.loads, rscript(server, "-e", code.strip()).stdout.splitlines())
    assert "auto_unbox = TRUE, digits = NA" in boxed["detail"]
    models = [answer["request"]["model"] for answer in working]
    assert [(each["size"], each["environment"]["mean"]) for each in models] == [
        (10**5, 0.00004321)
    ] * 2
