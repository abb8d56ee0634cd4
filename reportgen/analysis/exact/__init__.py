"""Beyond doubles: closed forms, high precision, and SymPy within a time limit."""
