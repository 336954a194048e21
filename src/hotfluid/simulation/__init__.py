"""Molecular dynamics and Monte Carlo, with their statistics, run folders and sweeps.

Below `api.py` everything is in the units of the main component: its epsilon, its length, and unit mass.
"""
