"""One reader for each format. detect.py chooses among them by a file's content."""
