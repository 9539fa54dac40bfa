"""Exact search: terms as an integer program, CP-SAT on such a program, and the parts of a plan that it is given."""
