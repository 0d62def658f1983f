"""The Krylov method. The mathematics is in iterations.py and gram.py; paths.py chooses between them."""
