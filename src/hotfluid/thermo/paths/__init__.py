"""Shocks and isentropes, and the states that they start from."""
