"""`fit`: the parameters of a pair potential, from measurements."""
