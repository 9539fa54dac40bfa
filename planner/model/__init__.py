"""A department with its rules, the problem that a situation poses, and the scoring of a roster."""

from planner.model.matrix import AssignmentMatrix, Cost
from planner.model.problem import Problem
from planner.model.scoring import added_breaches, added_on_matrix, breach_of, open_duties, open_seats, place_of, score
from planner.model.situation import Department, Policy, Situation
