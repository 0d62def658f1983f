"""The Reconstruct page. Streamlit runs page.py."""
