"""The bank server: primary-backup replication under leases from Boney."""
