"""Fair shares of the duties, and the ledger that carries them from period to period."""
