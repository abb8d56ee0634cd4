"""Files as people really save them: reading text, YAML, tables and archives, and writing without losing anything."""
