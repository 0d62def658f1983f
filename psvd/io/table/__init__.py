"""What the cells of a table hold, and what each column is for."""
