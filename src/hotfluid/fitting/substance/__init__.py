"""`build`: a substance on `real`, from a file of sources. docs/building.md describes the method."""
