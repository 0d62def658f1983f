"""The paper's printed figures, and the sums behind the lessons and the Factors view."""
