"""The host and the checks of the target uanisohyper."""
