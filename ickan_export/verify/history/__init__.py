"""The checks of a material with a history."""
