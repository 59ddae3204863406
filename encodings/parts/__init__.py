"""Ways to split a problem into independent cases. docs/evidence.md argues each."""
