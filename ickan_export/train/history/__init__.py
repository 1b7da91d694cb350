"""Fitting softening and relaxation, together with the law, to whole logs."""
