"""The parts of one node, put together from its journal."""

import asyncio

from .acceptor import Acceptor
from .config import Config
from .design import Design
from .journal import Journal
from .log import Log
from .model import Learned, Pledge, Started
from .peer import Peer
from .waiting import Changes


class Node:
    def __init__(self, config: Config, designs: frozenset[Design], journal: Journal) -> None:
        records = journal.recover()
        entries = [entry for record in records if isinstance(record, Learned) for entry in record.entries]
        pledges = [record for record in records if isinstance(record, Pledge)]
        lives = [record.life for record in records if isinstance(record, Started)]

        self.id = config.own_id
        self.designs = designs
        self.journal = journal
        self.changes = Changes()
        self.log = Log(journal, self.changes, entries)
        self.acceptor = Acceptor(journal, self.log, pledges)
        self.slot = 0
        self.round_trip = 0.0  # The seconds that the last call to a peer took. It only sizes the pauses.

        self.working = asyncio.Event()  # It is clear between Fail and Unfail.
        self.working.set()
        self.peers = [Peer(address, self.working) for address in config.peer_addresses.values()]
        self.group_size = len(self.peers) + 1
        self.majority = self.group_size // 2 + 1

        self.life = max(lives, default=0) + 1
        journal.append(Started(self.life))

    def begin_slot(self, slot: int) -> None:
        self.slot = slot
        self.changes.notify()
