"""Test problems: `get_problem(name, dim)`."""

from orchestrator.problems.catalogue import available, get_problem
from orchestrator.problems.problem import Problem

__all__ = ["Problem", "available", "get_problem"]
