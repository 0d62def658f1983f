"""How is X decomposed? Start with power.py, which is the paper's Algorithm 1, and then driver.py."""
