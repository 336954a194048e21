"""A potential's parameters from measurements, and models against measurements."""
