"""A whole class: rosters, question sheets, keys and grades."""
