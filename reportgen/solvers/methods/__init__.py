"""The taught methods, a module a family."""
