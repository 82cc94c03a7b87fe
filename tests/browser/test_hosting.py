"""The nginx configuration of docs/hosting.md, with the dashboard behind it."""

import os
import shutil
import socket
import subprocess
import time
from contextlib import suppress

import pytest

from pages.shell.addresses import scenario_at
from solver.readers.loading import open_file
from solver.scenario.generators import generate
from solver.scenario.links import address_of
from tests.browser.rig import LAN_NAME, Server, free_port
from tests.browser.test_explore import PATH, expect_roles
from tests.browser.test_exports import saved
from tests.test_docs import DOCS, blocks


@pytest.fixture
def proxied(browser, tmp_path):
    if not (nginx := shutil.which("nginx") or shutil.which("/usr/sbin/nginx")):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("nginx is not installed.")
    with Server("--server.baseUrlPath", "lab", prefix="/lab") as server:
        port = free_port()
        location = blocks(DOCS / "hosting.md", "nginx")[0].replace("8501", str(server.port))
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        (tmp_path / "nginx.conf").write_text(
            "daemon off; master_process off; pid pid; events {} http { access_log off;"
            + "".join(f"{kind}_temp_path {kind};" for kind in kinds)
            + f"server {{ listen 127.0.0.1:{port}; {location} }} }}"
        )
        with subprocess.Popen([nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]) as proxy:
            for _ in range(100):
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.1)
            yield f"http://{LAN_NAME}:{port}/lab"
            proxy.terminate()


def test_everything_works_under_a_path_prefix(proxied, visit, tmp_path):
    visitor = visit(proxied)
    visitor.upload("path.csv", PATH + b"\n" * 2_000_000)
    visitor.button("Show the network").click()
    expect_roles(visitor, "surviving: C.")
    visitor.go("Network")
    visitor.button("Share").click()
    link = visitor.page.get_by_label("Link", exact=True).input_value()
    assert link.startswith(f"{proxied}/network?s=1.")

    other = visit(link)
    expect_roles(other, "surviving: C.")
    other.button("Export").click()
    assert open_file(saved(other, "Scenario file", tmp_path)) == scenario_at(link)
    long = address_of(generate("Random geometric", 400))
    assert "#s=" in long
    expect_roles(visit(f"{proxied}/network{long}"), "Network of 400 nodes")
