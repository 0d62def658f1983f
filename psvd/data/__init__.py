"""Which numbers are the matrix? The Dataset, the built-in sets, and the steps that shape and clean one."""
