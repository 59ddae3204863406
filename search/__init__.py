"""Strategies that find codes. Private: the public names are in `triortho`."""
