"""What is true of a fit: its stationary points, their statistics, and how its methods behave near them."""
