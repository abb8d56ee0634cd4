"""The truth about problems with nonlinear objectives or constraints: candidates, their kinds, and proofs."""
