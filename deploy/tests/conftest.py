"""One network for all tests: acme runs the chart, bolt the Compose file, and cove and dune the plain image."""

import os
import re
import shutil
from types import SimpleNamespace

import cluster
import pytest
from compose import Compose
from hosts import LOGS, ROOT, SCRATCH, Container, Host, make_bridge, new_folder, run
from servers import Image, certify, start_postgres

ORGS = ["acme", "bolt", "cove", "dune"]
DESK = SCRATCH / "desk"


def orderless(*arguments):
    """At the administrators' desk, which has every key."""
    return run(os.environ["ORDERLESS_BIN"], "--dir", DESK, *arguments, cwd=DESK)


def follow_the_manual(first_words):
    """Runs the block of docs/containers.md that starts so."""
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/containers.md").read_text(), re.DOTALL)
    [block] = [block for block in blocks if block.startswith(first_words)]
    return run("bash", "-euc", block, cwd=DESK)


def start_plain_node(image, org):
    given = new_folder(0, 10001, 0o750)
    for name in ("node.toml", "node.key", "network.json"):
        shutil.copy(DESK / org / name, given)
        shutil.chown(given / name, 10001)
    mounts = [(given, "/etc/orderless", True)]
    mounts += [
        (new_folder(10001, 10001, 0o755), it, False) for it in ("/run/orderless", "/var/lib/orderless")
    ]
    container = Container(Host(f"{org}.example"), image, image.config["User"], mounts)
    return container.start(["node", "--config", "node.toml"])


@pytest.fixture(scope="session")
def world():
    make_bridge()
    cluster.start_api_server()
    image = Image()

    DESK.mkdir()
    for org in ORGS:
        orderless("consortium", "describe", org, "--address", f"{org}.example:7101")
    orderless("consortium", "combine", *(f"{org}/org.json" for org in ORGS))
    for org in ORGS:
        orderless("consortium", "join", "network.json", "--org", org)

    (DESK / "deploy").symlink_to(ROOT / "deploy")
    (DESK / "database-password").write_text("p@ss: w/ord\n")
    start_postgres(Host("db.acme.example"), "p@ss: w/ord")
    certify("vote.acme.example", DESK)
    shutil.copy(SCRATCH / "ca.crt", DESK / "database-ca.crt")
    cluster.await_api_server()
    follow_the_manual("kubectl create namespace")
    # A controller would make it.
    cluster.kubectl("create", "serviceaccount", "default")
    follow_the_manual("helm install")

    node_host = Host("acme.example")
    bolt = Compose(image, DESK / "bolt", "bolt.example", "vote.bolt.example")
    claims = {}

    def start_node():
        return cluster.Pod(cluster.get("statefulset/acme-node"), node_host, image, claims)

    plain = [start_plain_node(image, org) for org in ("cove", "dune")]
    node = start_node()
    gateways = cluster.get("deployment/acme-gateway")
    hosts = [Host(f"acme-gateway-{number}") for number in range(gateways["spec"]["replicas"])]
    pods = [cluster.Pod(gateways, host, image, {}) for host in hosts]
    for pod in [node, *pods]:
        pod.await_probes()
    bolt.await_health()
    bolt.start_prometheus()
    return SimpleNamespace(
        image=image, node=node, start_node=start_node, gateways=pods, bolt=bolt, plain=plain
    )


def pytest_terminal_summary(terminalreporter, exitstatus):
    for log in sorted(LOGS.glob("*")) if exitstatus else []:
        terminalreporter.section(log.name)
        terminalreporter.line("\n".join(line[:300] for line in log.read_text().splitlines()[-8:]))
