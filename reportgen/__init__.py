"""Word reports and answer keys for courses in numerical optimisation."""
