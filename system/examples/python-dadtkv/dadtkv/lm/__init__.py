"""The lease manager, which orders requests for leases into epochs."""
