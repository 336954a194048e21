"""Equilibrium between phases: a layer above the solvers, which know only one."""
