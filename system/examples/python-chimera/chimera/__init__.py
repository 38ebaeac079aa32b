"""A node of Chimera, a bank with one account and no leader."""
