"""Paxos's acceptor. One promise covers all instances, so that a stable leader prepares only once."""

from peers_pb2 import PrepareRequest, Proposal, Vote


class Acceptor:
    def __init__(self) -> None:
        self.promised_ballot = 0
        self._accepted: dict[int, Proposal] = {}

    def prepare(self, request: PrepareRequest) -> Vote:
        vote = self._vote(request.ballot)
        if vote.granted:
            vote.accepted.extend(
                proposal for instance, proposal in self._accepted.items() if instance >= request.first_instance
            )
        return vote

    def accept(self, proposal: Proposal) -> Vote:
        vote = self._vote(proposal.ballot)
        if vote.granted:
            self._accepted[proposal.instance] = proposal
        return vote

    def _vote(self, ballot: int) -> Vote:
        self.promised_ballot = max(self.promised_ballot, ballot)
        return Vote(granted=ballot == self.promised_ballot, promised_ballot=self.promised_ballot)
