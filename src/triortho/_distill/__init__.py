"""From a matrix to a distillation protocol. Private: the public names are in `triortho`."""
