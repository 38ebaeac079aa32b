"""One server's part in its tier's Paxos."""

from collections.abc import Callable

from dadtkv.common.config import Config
from dadtkv.paxos.acceptor import Acceptor
from dadtkv.paxos.learner import Learner
from dadtkv.paxos.peer import PaxosService, Peer
from dadtkv.paxos.proposer import Proposer


class Member:
    def __init__(self, config: Config, tier: list[str], on_decision: Callable[[str, bytes], None]) -> None:
        peers = {name: Peer(config.addresses[name]) for name in tier if name != config.own_id}
        acceptor = Acceptor()
        self.learner = Learner(config.own_id, peers, on_decision)
        self.proposer = Proposer(config.own_id, tier, list(peers.values()), acceptor, self.learner)
        self.service = PaxosService(acceptor, self.learner.learn)
