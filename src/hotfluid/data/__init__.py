"""Species, ideal-gas polynomials and the papers' tables."""

from pathlib import Path

FOLDER = Path(__file__).parent
