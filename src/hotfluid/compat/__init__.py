"""What older releases stored, turned into today's objects. Nothing else in the package knows of them."""
