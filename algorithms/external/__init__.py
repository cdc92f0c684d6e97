"""Adapters that run other libraries' solvers under this project's accounting."""
