"""Fluids and their states: everything that follows from a model's free energy."""
