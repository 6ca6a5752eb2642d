"""Whose signatures make a proof.

They are enough organisations of one epoch that is known to have been in force and is not retired, and never one alone.
Only the verifier's own network file shows that an epoch was in force, since an amendment can be approved and never
applied. A signature of a later epoch therefore counts only if its key is also a member's in the file's last epoch.
"""

from dataclasses import dataclass

from .config import Config
from .formats import Anchor, Header, Proof
from .network import History
from .texts import FIRST_FORMAT

# With no more members than this the lane tolerates no liar, so one signature is as good as the network's word.
MOST_WITHOUT_FAULTS = 3


@dataclass(frozen=True)
class Signers:
    """The signers whose keys were in force in one epoch."""

    epoch: int
    names: list[str]
    needs: int

    @property
    def suffice(self) -> bool:
        return len(self.names) >= self.needs


def best_signers(network: History, proof: Proof, last: int) -> Signers:
    """The best for a verifier whose network file ends at the epoch `last`. No signature is checked."""
    oldest = network.configs[last].retired_epochs
    signings = [signing for signing in proof.signings if signing.epoch >= oldest]
    end = max(oldest, min(proof.latest_epoch, last))
    start = max(oldest, min([end, *proof.epochs]))
    each = [_signers_in(network, proof, config, signings) for config in network.configs[start : end + 1]]
    return max(each, key=lambda signers: (signers.suffice, len(signers.names), signers.epoch))


def shortfall(network: History, proof: Proof, last: int) -> str:
    """Why the best signers do not suffice, and what would mend that."""
    if proof.latest_epoch > last and best_signers(network, proof, network.current.epoch).suffice:
        return (
            f"it was signed after epoch {last}, where the network file ends, and nothing shows that the later "
            "epochs were in force: get a newer network file from someone you trust"
        )
    for signing in proof.signings:
        if signing.epoch < network.configs[last].retired_epochs:
            return (
                f"it was signed in epoch {signing.epoch}, which is retired: "
                "if it is honest, run `orderless receipt anchor` on it"
            )
    return "if it is honest, the organisations will anchor it: run `orderless receipt anchor` on it"


def _signers_in(network: History, proof: Proof, config: Config, signings: list[Header | Anchor]) -> Signers:
    names = []
    for signing in signings:
        member = config.member(signing.org)
        signer = network.member(signing.org, signing.epoch)
        if member and signer and member.key == signer.key and member.name not in names:
            names.append(member.name)
    return Signers(config.epoch, names, _needs(network, proof, config))


def _needs(network: History, proof: Proof, config: Config) -> int:
    """A transaction takes its ledger's quorum, and anything else f+1.

    Signers choose the epoch that they name, so one from before the transaction's own never asks for fewer.
    """
    proposal = proof.proposal
    policy = config.ledger(proposal.ledger) if proposal else None
    threshold = policy.quorum if policy else config.one_honest
    if proposal and proposal.epoch > config.epoch:
        later = network.configs[proposal.epoch].ledger(proposal.ledger)
        threshold = max(threshold, later.quorum if later else 0)
    if threshold > 1:
        return threshold
    is_all_there_is = proof.format == FIRST_FORMAT or policy is not None or len(config.members) == 1
    most_members = max(len(each.members) for each in network.configs)
    return 1 if is_all_there_is and most_members <= MOST_WITHOUT_FAULTS else 2
