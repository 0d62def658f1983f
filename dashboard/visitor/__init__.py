"""What a visitor has chosen: their settings, their link and their data."""
