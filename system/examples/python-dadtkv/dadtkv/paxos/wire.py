"""Converts between Paxos's values and the messages of peers.proto."""

import peers_pb2

from dadtkv.common.link import Message
from dadtkv.paxos.acceptor import Ballot, Proposal, Vote


def encode_ballot(ballot: Ballot) -> Message:
    return peers_pb2.Ballot(round=ballot.round, serial=ballot.serial)


def decode_ballot(message: Message) -> Ballot:
    return Ballot(message.round, message.serial)


def encode_proposal(proposal: Proposal) -> Message:
    return peers_pb2.Proposal(ballot=encode_ballot(proposal.ballot), value=proposal.value)


def decode_proposal(message: Message) -> Proposal:
    return Proposal(decode_ballot(message.ballot), message.value)


def encode_vote(vote: Vote) -> Message:
    accepted = None if vote.accepted is None else encode_proposal(vote.accepted)
    return peers_pb2.Vote(promised=encode_ballot(vote.promised), accepted=accepted)


def decode_vote(message: Message) -> Vote:
    accepted = decode_proposal(message.accepted) if message.HasField("accepted") else None
    return Vote(decode_ballot(message.promised), accepted)
