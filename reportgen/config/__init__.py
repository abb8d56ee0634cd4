"""A config file as people save it, read into frozen models that know the line of each key."""

from reportgen.config.course import PLACEHOLDERS, Assignment, Config, Student, load
from reportgen.config.part import Listing, Part

__all__ = ["PLACEHOLDERS", "Assignment", "Config", "Listing", "Part", "Student", "load"]
