"""What the runs show: where they ended, how fast they went, and what a change of options would do."""
