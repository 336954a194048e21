"""How far a state can be trusted: its status, its errors, and the words for them."""
