"""These share one network, and run in this order."""

import json
import re
import socket
import ssl
import subprocess
from functools import partial

import httpx
import pytest
import yaml
from cluster import admit, get, kubectl, pod_of, stored_files
from conftest import DESK, follow_the_manual, orderless
from hosts import ROOT, SCRATCH, eventually, run
from servers import certify

CHART = ROOT / "deploy/chart"
ALERTS = yaml.safe_load((CHART / "files/alerts.yaml").read_text())
RULES = [rule for group in ALERTS["groups"] for rule in group["rules"]]
PANELS = json.loads((CHART / "files/dashboard.json").read_text())["panels"]
QUERIES = [target["expr"] for panel in PANELS for target in panel.get("targets", [])]


def client(address, name, token):
    """It checks that the certificate is for `name`."""

    def expect_name(request):
        request.extensions["sni_hostname"] = name

    return httpx.Client(
        base_url=f"https://{address}/v1/ledgers",
        headers={"Authorization": f"Bearer {token}"},
        verify=ssl.create_default_context(cafile=SCRATCH / "ca.crt"),
        event_hooks={"request": [expect_name]},
        timeout=120,
    )


def call(gateway, function, key, **arguments):
    answer = gateway.post(f"/voting/calls/{function}", json=arguments, headers={"Idempotency-Key": key})
    assert answer.status_code == 200, answer.text
    return answer


def new_token(container):
    container.exec("orderless", "identity", "new", "admin")
    return container.exec("orderless", "identity", "token", "admin").strip()


def test_the_image_runs_as_its_own_user_and_keeps_no_key_on_its_volume(world):
    cove = world.plain[0]
    assert cove.exec("id", "-un") == "orderless\n"
    for folder in ("run/orderless", "var/lib/orderless"):
        assert (world.image.root / folder).stat().st_uid == 10001
    assert cove.exec("readlink", "node.key") == "/run/orderless/node.key\n"
    assert cove.exec("ls", "/var/lib/orderless/data/store/CURRENT")


def test_the_charts_gateways_share_their_tokens_and_idempotency_keys(world):
    token = new_token(world.gateways[0].container)
    one, other = (
        client(f"{it.host.address}:{it.port('https')}", "vote.acme.example", token) for it in world.gateways
    )
    call(one, "create", "1", election="lunch", choices=["pizza", "soup"])
    first = call(one, "vote", "2", election="lunch", choice="soup")
    again = call(other, "vote", "2", election="lunch", choice="soup")
    assert (again.json()["tx"], again.headers["Idempotency-Replayed"]) == (first.json()["tx"], "true")


def test_composes_balancer_goes_on_while_either_gateway_is_down(world):
    containers = world.bolt.containers
    balancer = client(
        world.bolt.hosts["balancer"].address, "vote.bolt.example", new_token(containers["gateway-1"])
    )
    vote = partial(call, balancer, "vote", "1", election="lunch", choice="pizza")
    votes = set()
    for name in ("gateway-1", "gateway-2"):
        assert containers[name].stop() == 0
        votes.add(eventually(vote, "a vote").json()["tx"])
        containers[name].start(world.bolt.services[name]["command"])
        world.bolt.await_health()
    assert len(votes) == 1
    with pytest.raises(AssertionError, match="exists already"):
        run(*world.bolt.prepare)
    assert list((SCRATCH / "deploy/compose/state").rglob("admin.key")) == []


def test_a_renewed_secret_reaches_a_running_gateway(world):
    certify("vote.acme.example", DESK)
    follow_the_manual("kubectl create secret tls")
    gateway = world.gateways[0]
    gateway.project(stored_files())
    address = (gateway.host.address, gateway.port("https"))
    eventually(
        lambda: ssl.get_server_certificate(address) == (DESK / "tls.crt").read_text(), "the new certificate"
    )


def test_each_service_leads_to_its_pods_port_and_the_namespace_refuses_a_privileged_pod(world):
    for name, kind, pod in [
        ("acme-node", "statefulset", world.node),
        ("acme-gateway", "deployment", world.gateways[0]),
    ]:
        service = get("service", name)["spec"]
        assert service["selector"] == get(kind, name)["spec"]["template"]["metadata"]["labels"]
        socket.create_connection((pod.host.address, pod.port(service["ports"][0]["targetPort"]))).close()
    lax = pod_of(get("statefulset/acme-node"))
    del lax["spec"]["containers"][0]["securityContext"]
    with pytest.raises(AssertionError, match='violates PodSecurity "restricted'):
        admit(lax)


def test_the_chart_renders_with_every_option_and_names_what_is_missing(world):
    needed = ["--set=org=acme,gateway.publicUrl=https://a.example", f"--set-file=network={DESK}/network.json"]
    options = "--set=gateway.ingress.enabled=true,gateway.service.type=LoadBalancer,gateway.filesSecret=mail"
    monitoring = "--set=monitoring.podMonitor=true,monitoring.alerts=true,monitoring.dashboard=true"
    run("helm", "lint", "--strict", CHART, *needed, options, monitoring)
    objects = list(yaml.safe_load_all(run("helm", "template", "all", CHART, *needed, options, monitoring)))
    built_in = [it for it in objects if not it["apiVersion"].startswith("monitoring.coreos.com/")]
    kubectl("create", "--dry-run=server", "--validate=strict", "-f", "-", input=yaml.safe_dump_all(built_in))
    assert [it["spec"] for it in objects if it["kind"] == "PrometheusRule"] == [ALERTS]
    assert "kind: Deployment" not in run("helm", "template", CHART, *needed, "--set=gateway.replicas=0")

    for mistake, cause in [
        ("org=", "--set org=NAME"),
        ("gateway.publicUrl=", "--set gateway.publicUrl"),
        ("node.replicas=2", "replicas"),
    ]:
        refused = subprocess.run(
            ["helm", "template", CHART, *needed, "--set", mistake], capture_output=True, text=True
        )
        assert refused.returncode != 0
        assert cause in refused.stderr


def test_prometheus_has_every_metric_of_the_alerts_and_an_answer_for_every_panel(world):
    prometheus = httpx.Client(base_url=f"http://{world.bolt.hosts['prometheus'].address}:9090/api/v1")

    def ask(query):
        answer = prometheus.get("/query", params={"query": query}).json()
        assert answer["status"] == "success", answer
        return answer["data"]["result"]

    # A peer has to fail before its failures are counted.
    assert world.plain[1].stop() == 0
    expressions = " ".join([*QUERIES, *(rule["expr"] for rule in RULES)])
    panels = [query.replace("$org", "bolt").replace("$__rate_interval", "5m") for query in QUERIES]
    for query in [*set(re.findall(r"orderless_\w+", expressions)), *panels]:
        eventually(lambda query=query: ask(query), query)
    world.plain[1].start(["node", "--config", "node.toml"])

    loaded = [rule for group in prometheus.get("/rules").json()["data"]["groups"] for rule in group["rules"]]
    assert {rule["name"]: rule["health"] for rule in loaded} == {rule["alert"]: "ok" for rule in RULES}
    tested = (ROOT / "deploy/tests/alerts.yaml").read_text()
    assert [rule["alert"] for rule in RULES if rule["alert"] not in tested] == []


def test_upgrades_idle_the_node_for_a_restore_and_bring_it_back(world):
    def upgrade(*values):
        run("helm", "upgrade", "acme", CHART, "--reuse-values", *values)
        return world.start_node()

    assert world.node.container.stop() == 0
    idle = upgrade("--set=node.idle=true").container
    orderless("identity", "new", "admin", "--org", "acme")
    orderless("admin", "propose", "restore", "acme", "--out", "restore.json")
    orderless("admin", "approve", "restore.json", "--org", "acme")
    idle.exec("tee", "/tmp/restore.json", input=(DESK / "restore.json").read_text())
    restore = ["restore", "--config", "node.toml", "--approval", "/tmp/restore.json", "--from-peers"]
    idle.exec("orderless", *restore, "--timeout", "120")
    idle.stop()

    before = get("statefulset/acme-node")["spec"]["template"]["metadata"]
    node = upgrade("--set=node.idle=false,node.settings=cache_mb = 64")
    assert get("statefulset/acme-node")["spec"]["template"]["metadata"] != before
    node.await_probes()
    orderless("status", "--wait", "120")
    assert "Backed up" in node.container.exec("orderless", "backup", "--config", "node.toml", "/tmp/backup")
