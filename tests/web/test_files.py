"""The files that the pages are made of."""

import pytest


@pytest.mark.parametrize("path", ["/embed.js", "/static/panel.js", "/static/plotly.min.js"])
def test_scripts_are_open_to_any_origin_and_are_fetched_once(client, path):
    reply = client.get(path, headers={"Origin": "https://lab.example.org"})
    assert reply.headers["Content-Type"].startswith("text/javascript")
    assert reply.headers["Access-Control-Allow-Origin"] == "*"
    assert client.get(path, headers={"If-None-Match": reply.headers["ETag"]}).status_code == 304


def test_plotly_is_compressed_only_for_those_who_ask(client):
    plain, packed = (
        client.get("/static/plotly.min.js", headers={"Accept-Encoding": encoding})
        for encoding in ("identity", "gzip")
    )
    assert plain.content == packed.content
    assert packed.num_bytes_downloaded < plain.num_bytes_downloaded / 2


@pytest.mark.parametrize(
    "path", ["nothing.js", "views", "", "..%2Fsettings.py", "a%00b", "x" * 300]
)
def test_nothing_else_is_served(client, path):
    reply = client.get(f"/static/{path}")
    assert reply.json()["type"] == "urn:sojourn:problem:not-found"
