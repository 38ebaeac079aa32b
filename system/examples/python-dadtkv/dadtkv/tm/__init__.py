"""The transaction manager, which executes transactions under leases."""
