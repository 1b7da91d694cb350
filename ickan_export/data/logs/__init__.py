"""Curves that are fitted whole, in their order and with their time, for a material with a history."""
