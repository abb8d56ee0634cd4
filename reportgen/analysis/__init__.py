"""What is true of a problem and of its runs, as typed findings. No prose."""
