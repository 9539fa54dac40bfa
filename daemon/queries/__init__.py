"""Everything that only reads. A query takes a snapshot, and can write nothing."""
