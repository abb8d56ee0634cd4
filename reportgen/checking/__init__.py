"""A student's answers, output and programs against the results."""

from reportgen.checking.asking import QUESTION_KINDS, Question, questions
from reportgen.checking.items import SLIPS, Item, Verdict

__all__ = ["QUESTION_KINDS", "SLIPS", "Item", "Question", "Verdict", "questions"]
