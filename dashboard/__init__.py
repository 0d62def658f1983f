"""The Streamlit app. It draws what the library computes, and does no linear algebra of its own."""
