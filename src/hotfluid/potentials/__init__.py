"""Pair potentials, their unlike pairs and their virial coefficients."""
