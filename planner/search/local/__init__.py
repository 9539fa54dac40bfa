"""Local search: the Python side of the compiled augmented Lagrangian and annealer in ../native."""
