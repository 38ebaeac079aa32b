"""Paxos with one value for each named instance. Both tiers use it."""
