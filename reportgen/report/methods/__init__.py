"""What each method adds to a report, a module a family."""
