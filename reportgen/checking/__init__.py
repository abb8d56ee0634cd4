"""A student's answers, output and programs against the results."""

from reportgen.checking.answers import Answers, assignment_of, judge_answers, read_answers
from reportgen.checking.asking import QUESTION_KINDS, Question, questions
from reportgen.checking.items import SLIPS, Item, Verdict
from reportgen.checking.judging import judge

__all__ = [
    "QUESTION_KINDS",
    "SLIPS",
    "Answers",
    "Item",
    "Question",
    "Verdict",
    "assignment_of",
    "judge",
    "judge_answers",
    "questions",
    "read_answers",
]
