"""DADTKV: a replicated store whose transactions run under leases."""
