"""The Boney server: compareAndSwap on top of Multi-Paxos."""
