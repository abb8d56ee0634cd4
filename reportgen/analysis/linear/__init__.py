"""What is true of linear programs, integer programs and round trips."""
