"""The fibres of a law: the edges on offer, and their directions where the data must tell them."""
