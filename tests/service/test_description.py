"""openapi.yaml is current, its examples work, and the server keeps to it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from service.app import description_as_yaml
from tests.support.servers import ROOT, Server, finished

TEXT = (ROOT / "openapi.yaml").read_text(encoding="utf-8")
DOCUMENT = yaml.load(TEXT, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
POSTS = {
    path: operations["post"]
    for path, operations in DOCUMENT["paths"].items()
    if "requestBody" in operations.get("post", {})
}


def test_the_file_is_not_stale():
    is_current = description_as_yaml() == TEXT
    assert is_current, "run: sojourn openapi > openapi.yaml"


def test_the_server_gives_the_same_description(client):
    is_same = client.get("/openapi.json").json() == DOCUMENT
    assert is_same, "run: sojourn openapi > openapi.yaml"


@pytest.mark.parametrize("path", POSTS)
def test_every_example_is_answered(client, path):
    examples = [
        (media_type, example["value"])
        for media_type, content in POSTS[path]["requestBody"]["content"].items()
        for example in content.get("examples", {}).values()
    ]
    assert examples
    for media_type, value in examples:
        body = value if isinstance(value, str) else json.dumps(value)
        reply = client.post(path, content=body, headers={"Content-Type": media_type})
        assert reply.status_code in (200, 202), reply.text
        if reply.status_code == 202:
            job = finished(client, reply.json())
            assert job["status"] == "succeeded", job["error"]
            assert client.get(f"/v1/jobs/{job['id']}/result?format=csv").status_code == 200


def test_schemathesis_finds_no_500_and_no_answer_off_the_schema(tmp_path):
    # Low limits on work keep the jobs that it stumbles on from occupying the machine.
    with Server(tmp_path, workers=1, max_work_seconds=0.5, max_wait_seconds=1) as server:
        command = [Path(sys.executable).with_name("schemathesis"), "run", ROOT / "openapi.yaml"]
        command += ["--url", server.ready().url, "--seed", "1", "--max-examples", "10"]
        command += ["--phases", "examples,fuzzing", "--generation-database", "none"]
        command += ["--suppress-health-check", "all", "--request-timeout", "120", "--checks"]
        command += [
            "not_a_server_error,status_code_conformance,content_type_conformance,"
            "response_headers_conformance,response_schema_conformance"
        ]
        ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout[-6000:]
    assert server.events("chunk raised") == []
