"""From what a file holds to a Dataset: choose the rows and columns, turn, pivot and stack."""
