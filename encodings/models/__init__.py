"""Formulas whose solutions are matrices, free of any solver."""
