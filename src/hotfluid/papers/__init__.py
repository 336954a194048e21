"""The five papers, recomputed. Each module gives the items of its paper's part of the report."""
