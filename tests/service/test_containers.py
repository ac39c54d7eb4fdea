"""What can be checked of the container files without a container engine.

The job tests run the commands of docker-compose.yml: see the `composed` fixture.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from tests.support.jobs import free_port
from tests.support.servers import ROOT, environment

DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_hadolint_passes_the_dockerfile():
    hadolint = shutil.which("hadolint", path=Path(sys.executable).parent)
    if hadolint is None:
        pytest.skip("hadolint is installed only on Linux")
    ran = subprocess.run([hadolint, "Dockerfile"], cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout


def test_what_the_dockerfile_copies_exists_and_is_not_ignored():
    let_in = (ROOT / ".dockerignore").read_text().split()
    for line in re.findall(r"^COPY (?!--from)(.+) \S+$", DOCKERFILE, re.MULTILINE):
        for source in line.split():
            assert (ROOT / source).exists()
            assert f"!{source}" in let_in


def test_the_images_health_check_tells_a_live_api_from_none(composed):
    _, *arguments = json.loads(re.search(r"HEALTHCHECK.*?CMD (\[.*?\])\n", DOCKERFILE, re.S)[1])
    for port, status in (httpx.URL(composed.api.url).port, 0), (free_port(), 1):
        command = [sys.executable, *arguments]
        ran = subprocess.run(command, env=environment(port=port), capture_output=True)
        assert ran.returncode == status


def test_redis_has_a_volume_a_working_health_check_and_no_published_port(composed):
    redis = composed.services["redis"]
    assert redis["volumes"] == ["jobs:/data"]
    assert [name for name, service in composed.services.items() if "ports" in service] == ["api"]
    _, program, *arguments = redis["healthcheck"]["test"]
    command = [program, "-p", str(composed.redis.port), *arguments]
    for variables, status in (redis["environment"], 0), ({}, 1):
        ran = subprocess.run(command, env=os.environ | variables, capture_output=True)
        assert ran.returncode == status
