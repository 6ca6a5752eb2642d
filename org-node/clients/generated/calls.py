"""Uses a gateway through the client that openapi-python-client has made of its description."""

import json
import os
import zipfile
from io import BytesIO

from orderless_gateway_client import AuthenticatedClient, models
from orderless_gateway_client.api.elections import (
    close_election,
    create_election,
    export_election,
    load_roll,
    open_election,
)
from orderless_gateway_client.api.market import market_list, market_notices
from orderless_gateway_client.api.voting import voting_close, voting_create, voting_tally, voting_vote
from orderless_gateway_client.types import File

client = AuthenticatedClient(os.environ["ORDERLESS_GATEWAY"], token=os.environ["TOKEN"])

voting_create.sync(client=client, body=models.VotingCreateBody(election="lunch", choices=["pizza", "soup"]))

ballot = models.VotingVoteBody(election="lunch", choice="soup")
vote = voting_vote.sync(client=client, body=ballot, proof=True, idempotency_key="lunch-1")
assert isinstance(vote, models.VotingVoteResponse200)
assert isinstance(vote.proof, models.Proof)
assert vote.receipts[0].signed.header["ledger"] == "voting"

tally = voting_tally.sync(client=client, election="lunch", orderless_after=vote.tx)
assert isinstance(tally, models.VotingTallyResponse200)
assert tally.counts["soup"] == 1

refused = voting_vote.sync(client=client, body=models.VotingVoteBody(election="lunch", choice="salad"))
assert isinstance(refused, models.Problem)
assert refused.code == "unknown_choice"

closed = voting_close.sync(client=client, body=models.VotingCloseBody(election="lunch"))
assert isinstance(closed, models.VotingCloseResponse200)
assert closed.to_dict()["result"]["counts"]["soup"] == 1

# A list in a query string is JSON.
market_list.sync(client=client, body=models.MarketListBody(lot="lunch", start="5"))
assert market_notices.sync_detailed(client=client, lot="lunch", bids=json.dumps([])).status_code == 200

# An upload, and a download.
draft = {"election": "lunch", "secret": False, "early_close": True, "questions": [{"method": "motion"}]}
create_election.sync(client=client, body=models.CreateElectionBody.from_dict(draft))
roll = load_roll.sync("lunch", client=client, body=File(BytesIO(b"name,email\nAnn,ann@example.org\n")))
assert isinstance(roll, models.RollReport)
assert isinstance(open_election.sync("lunch", client=client), models.Election)
result = close_election.sync("lunch", client=client)
assert isinstance(result, models.CloseElectionResponse200)
export = export_election.sync("lunch", client=client)
assert isinstance(export, File)
assert "README.txt" in " ".join(zipfile.ZipFile(export.payload).namelist())

print("The generated Python client works.")
