"""Answers in words alone, such as "Strongly agree", which have an order but no numbers."""

from dataclasses import replace

import numpy as np

from psvd.io.table.cells import Table, tidy, unique_names
from psvd.wording import listing, quoted

# The wordings of each step, from the lowest, which counts as 1.
SCALES = [
    {wording: step for step, wordings in enumerate(steps, 1) for wording in wordings.split("|")}
    for steps in (
        ["strongly disagree", "disagree", "neutral|neither agree nor disagree", "agree", "strongly agree"],
        [
            *("strongly disagree", "somewhat disagree", "neutral|neither agree nor disagree"),
            *("somewhat agree", "strongly agree"),
        ],
        [
            *("strongly disagree", "disagree", "somewhat disagree|slightly disagree"),
            *(
                "neutral|neither agree nor disagree",
                "somewhat agree|slightly agree",
                "agree",
                "strongly agree",
            ),
        ],
        ["never", "rarely|seldom", "sometimes|occasionally", "often|frequently", "always|very often"],
        ["very dissatisfied", "dissatisfied", "neutral", "satisfied", "very satisfied"],
    )
]
PROBED_ROWS = 30


def graded_columns(table: Table, columns: list[int]) -> list[int]:
    """Return those of the columns whose first answers are steps of one scale."""
    return [j for j in columns if not table.counts[0][j] and _scale_of(_answers(table, j, PROBED_ROWS))]


def with_grades(table: Table, variables: list[int]) -> tuple[Table, list[str]]:
    """Number the answers in the columns that are to be variables."""
    columns = graded_columns(table, variables)
    if not columns:
        return table, []
    values, words = table.values.copy(order="F"), table.words.copy(order="F")
    answers = {j: _answers(table, j, len(values)) for j in columns}
    # A question that nobody answered with "somewhat" is still on the seven steps of the others.
    shared = _scale_of([answer for column in answers.values() for answer in set(column)])
    for j, column in answers.items():
        scale = shared or _scale_of(column) or _scale_of(column[:PROBED_ROWS])
        rows = np.flatnonzero(table.words[:, j])
        values[rows, j] = [scale.get(answer, np.nan) for answer in column]
        words[rows, j] = np.isnan(values[rows, j])
    first = int(np.argmax(table.words[:, columns[0]]))
    example = f"{quoted(table.cell(first, columns[0]))} is {values[first, columns[0]]:g}"
    names = unique_names(table.names)
    note = f"Numbered the answers in {listing([names[j] for j in columns])} from 1 upwards: {example}."
    return replace(table, values=values, words=words), [note]


def _answers(table: Table, j: int, most: int) -> list[str]:
    return [tidy(cell).lower() for cell in table.cells(j, np.flatnonzero(table.words[:, j])[:most])]


def _scale_of(answers: list[str]) -> dict[str, int]:
    return next((scale for scale in SCALES if answers and scale.keys() >= set(answers)), {})
