"""Against the network that `check` starts."""

import itertools
import json
import os
import pickle
import re
import secrets
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from proxy import Proxy
from vectors import LATEST, ROOT

from orderless import Gateway, GatewayError, Network, OutcomeUnknownError, ProofError, verify_proof

URL = os.environ.get("ORDERLESS_GATEWAY", "")
pytestmark = pytest.mark.skipif(not URL, reason="it needs the network that ./check starts")


def orderless(*arguments):
    command = [os.environ["ORDERLESS_BIN"], *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.fixture(scope="module")
def token():
    return orderless("identity", "token", "admin")


@pytest.fixture(scope="module")
def network_file():
    return Path(os.environ["ORDERLESS_DIR"]) / "network.json"


@pytest.fixture
def gateway(token):
    with Gateway(URL, token) as gateway:
        yield gateway


@pytest.fixture
def proxy():
    proxy = Proxy(URL)
    yield proxy
    proxy.stop()


@pytest.fixture
def far(proxy, token):
    with Gateway(proxy.url, token) as gateway:
        yield gateway


@pytest.fixture
def auction(gateway):
    name = f"vase {secrets.token_hex(4)}"
    gateway.call("auction", "create", {"auction": name})
    return name


def bid(gateway, auction, **options):
    return gateway.call("auction", "bid", {"auction": auction, "increase": Decimal("1.5")}, **options)


def highest(gateway, auction):
    return gateway.query("auction", "highest", {"auction": auction})["amount"]


def test_an_election_is_proven_as_the_command_proves_it(gateway, network_file, tmp_path):
    network = Network.read(network_file)
    name = 'Zoë & "co" ?#%/..'
    closes_at = datetime.now(UTC) + timedelta(days=1)
    terms = {"election": name, "choices": ["007", "ü"], "closes_at": closes_at}
    created = gateway.call("voting", "create", terms, proof=True)
    first = gateway.call("voting", "vote", {"election": name, "choice": "007"}, certain=True)
    second = gateway.call("voting", "vote", {"election": name, "choice": "ü"}, proof=True, certain=True)
    assert gateway.query("voting", "tally", {"election": name}, after=second.tx)["counts"] == {
        "007": 0,
        "ü": 1,
    }
    closed = gateway.call("voting", "close", {"election": name}, proof=True)

    assert verify_proof(network, created.proof).kind == "executed"
    for receipt in (second.proof, gateway.receipt("voting", second.tx)):
        vote = verify_proof(network, receipt)
        assert (vote.id, vote.client, vote.arguments["choice"]) == (second.tx, "admin@org1", "ü")
    assert verify_proof(network, closed.proof).result == closed.result
    with pytest.raises(ProofError, match="belongs to network"):
        verify_proof(LATEST, closed.proof)

    certificate = gateway.certificate("voting", name, counted=first.tx)
    proven = verify_proof(network, certificate)
    assert (proven.counted, proven.uncounted) == ([], {first.tx: "replaced"})
    assert proven.terms.choices == ("007", "ü")
    (tmp_path / "result.json").write_text(certificate)
    assert set(proven.summary) <= set(orderless("receipt", "verify", tmp_path / "result.json").splitlines())
    (tmp_path / "vote.json").write_text(second.proof)
    assert orderless("receipt", "verify", tmp_path / "vote.json").startswith("Valid")


def test_a_refusal_has_its_code_and_is_not_repeated(far, proxy, auction):
    for attempt, status, code in [
        (lambda: far.call("auction", "bid", {"auction": auction, "increase": "0"}), 409, "zero_increase"),
        (lambda: far.call("auction", "bid", {"auction": auction}), 400, "bad_arguments"),
        (lambda: far.query("..", "highest"), 404, "unknown_ledger"),
        (lambda: far.events("auction", after=1), 404, "unknown_event"),
    ]:
        proxy.requests.clear()
        with pytest.raises(GatewayError) as refusal:
            attempt()
        error = pickle.loads(pickle.dumps(refusal.value))
        assert (error.status, error.code, len(proxy.requests)) == (status, code, 1)


def test_a_call_counts_once_however_its_attempts_fail(far, gateway, proxy, auction):
    proxy.faults = [429, "lose the answer", 502, "lose the answer", 503]
    assert bid(far, auction).is_replayed
    assert len(proxy.requests) == 6
    assert highest(gateway, auction) == "1.50"
    with ThreadPoolExecutor(4) as pool:
        same = pool.map(lambda _: bid(gateway, auction, key=f"{auction}/../?").tx, range(4))
        assert set(same) == {gateway.settle(f"{auction}/../?").tx}
    assert highest(gateway, auction) == "3.00"


def test_a_call_in_doubt_says_so_and_its_key_ends_the_doubt(gateway, proxy, token, auction):
    with Gateway(proxy.url, token, retry_seconds=0) as hasty:
        proxy.faults = ["lose the answer", "hold the request"]
        with pytest.raises(OutcomeUnknownError) as made:
            bid(hasty, auction)
        with pytest.raises(OutcomeUnknownError) as held:
            bid(hasty, auction)
    assert gateway.settle(made.value.key).tx == bid(gateway, auction, key=made.value.key).tx
    assert gateway.settle(held.value.key) is None
    assert proxy.http.send(proxy.held).status_code == 409
    assert highest(gateway, auction) == "1.50"


def test_a_refusal_after_a_lost_attempt_is_not_taken_for_the_end(far, gateway, proxy, auction):
    proxy.faults = ["lose the answer", 401]
    with pytest.raises(OutcomeUnknownError):
        bid(far, auction)

    proxy.faults = ["hold the request"]
    with pytest.raises(GatewayError, match="unknown_auction"):
        bid(far, f"{auction} 2")
    gateway.call("auction", "create", {"auction": f"{auction} 2"})
    assert proxy.http.send(proxy.held).status_code == 409
    assert highest(gateway, f"{auction} 2") == "0.00"


def test_with_no_gateway_a_call_is_known_not_to_count(token):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        with Gateway(url, token, retry_seconds=0.2) as gone, pytest.raises(GatewayError, match="no_answer"):
            bid(gone, "vase")


def test_what_cannot_be_sent_is_refused_first(far, proxy):
    with pytest.raises(ValueError, match="no zone"):
        far.call("voting", "create", {"closes_at": datetime(2030, 1, 1)})
    with pytest.raises(ValueError, match="printable"):
        bid(far, "vase", key="new\nline")
    with pytest.raises(ValueError, match="https://host"):
        Gateway("localhost:7100", "token")
    assert proxy.requests == []


def test_events_come_once_and_in_order_however_the_stream_breaks(far, gateway, proxy):
    name = "line\u2028ends"
    proxy.faults = ["cut after the greeting", 502, "cut in the second event", "cut in the second event"]
    with far.events("auction") as events:
        start = events.last_id
        calls = [
            gateway.call("auction", "create", {"auction": name}),
            *(bid(gateway, name) for _ in range(4)),
        ]
        followed = list(itertools.islice(events, 5))
    assert list(events) == []
    assert len(proxy.requests) == 5
    assert {event.tx for event in followed} == {call.tx for call in calls}
    assert {(event.client, event.data["auction"]) for event in followed} == {("admin@org1", name)}
    assert all(event.time.tzinfo for event in followed)
    for after, rest in [(start, followed), (followed[2].id, followed[3:])]:
        with gateway.events("auction", after=after) as again:
            assert list(itertools.islice(again, len(rest))) == rest


def test_a_gateway_with_its_own_certificate_needs_that_file(network_file, tmp_path):
    (tmp_path / "org1").mkdir()
    for name in ("network.json", "org1/issuer.key"):
        subprocess.run(["cp", "-p", network_file.parent / name, tmp_path / name], check=True)
    (tmp_path / "gateway.toml").write_text('listen = "127.0.0.1:0"\n[tls]\n')
    orderless("--dir", tmp_path, "identity", "new", "tess")
    token = orderless("--dir", tmp_path, "identity", "token", "tess")
    command = [os.environ["ORDERLESS_BIN"], "--dir", tmp_path, "--json", "gateway"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            url = json.loads(process.stdout.readline())["url"]
            with Gateway(url, token) as wary, pytest.raises(GatewayError, match="untrusted_certificate"):
                wary.query("bank", "balance")
            with Gateway(url, token, ca_file=tmp_path / "gateway" / "certificate.pem") as trusting:
                assert trusting.query("bank", "balance")["amount"] == "0.00"
        finally:
            process.terminate()


def test_the_examples_of_the_manual_print_what_it_says_and_pass_the_type_checker(
    token, network_file, tmp_path
):
    manual = (ROOT / "docs" / "python.md").read_text()
    program = "\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL))
    (tmp_path / "manual.py").write_text(program.replace("http://127.0.0.1:7100", URL))
    (tmp_path / ".orderless").symlink_to(network_file.parent)
    environment = {**os.environ, "TOKEN": token}
    printed = subprocess.check_output([sys.executable, "manual.py"], cwd=tmp_path, env=environment, text=True)
    promised = "".join(re.findall(r"```text\n(.*?)```", manual, re.DOTALL))
    assert re.fullmatch(".*".join(map(re.escape, promised.split("…"))), printed)
    subprocess.run([sys.executable, "-m", "mypy", "--strict", tmp_path / "manual.py"], check=True)
