"""The lessons' words. tests/test_lessons.py checks each claim on the real solver."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Lesson:
    title: str
    text: str
    formula: str
    question: str
    answer: str
    invitation: str
    page: str
    settings: dict[str, Any]


LESSONS = {
    "svd": Lesson(
        "What an SVD is",
        "Every matrix does three simple things in a row. It rotates (or mirrors), stretches along the "
        "axes, and rotates again, so a circle always becomes an ellipse. The stretches are the **singular "
        "values**: the ellipse's two half-axes.",
        r"A = U\,D\,V^\top",
        "Make the second row twice the first, as in 1, 0.5 over 2, 1. What becomes of the ellipse?",
        "It flattens to a line, and d₂ is 0. The number of singular values above zero is the matrix's "
        "**rank**.",
        "See a matrix with a zero value",
        "overview",
        {"data": "X_b", "r": 4},
    ),
    "pca": Lesson(
        "PCA",
        "Drop each point onto a line through the origin. Its squared length splits into a part along the "
        "line and a residual, so the line that keeps the most also loses the least. **Centring** moves the "
        "origin to the mean, which makes that line the first principal component. **Standardising** also "
        "gives each variable a variance of 1.",
        r"\|X\|^2 = \|Xw\|^2 + \|X - Xww^\top\|^2",
        "Where is the best line for the raw points? And once they are standardised?",
        "Raw, it points almost at the cloud's mean, and tells you where the cloud is rather than its shape. "
        "Standardised, it lies at 45°, as it does for any two variables that rise together.",
        "See it on the wines",
        "pca/page",
        {"data": "wine", "view": "rows"},
    ),
    "power": Lesson(
        "The power method",
        "Multiply a vector by a matrix again and again. Its part along the top direction grows fastest, so "
        "the vector turns that way. Each step multiplies the tangent of the angle that is left by the "
        "ratio of the two eigenvalues: a wide gap is quick, and a narrow one slow.",
        r"v \leftarrow \frac{Av}{\|Av\|} \qquad "
        r"\tan\theta_t = \Big(\frac{\lambda_2}{\lambda_1}\Big)^t \tan\theta_0",
        "At a ratio of 0.5, the vector comes within 1° after 9 steps. How many does it need at 0.9?",
        "55 steps, six times as many. At a ratio of 1 it never turns, because every direction is then a "
        "top one.",
        "Watch a real run settle",
        "tune/page",
        {"data": "synthetic", "q": 1, "view": "playback"},
    ),
    "gram-schmidt": Lesson(
        "Why Gram–Schmidt",
        "Algorithm 1 turns r vectors at once: the columns of W. **Gram–Schmidt** takes from each column "
        "its part along the earlier ones. So the first is free to find the top direction, the second finds "
        "the best that is left, and so on.",
        r"W \leftarrow \operatorname{GramSchmidt}(GW)",
        "Switch Gram–Schmidt off, so that each column is only scaled to length 1. What do the three "
        "columns find?",
        "All three find the top direction. Within 10 steps they are under 1° apart, and W has nothing to "
        "say about the other two singular values.",
        "Step through it on X_a",
        "tune/page",
        {"data": "X_a", "q": 1, "view": "playback"},
    ),
    "gain": Lesson(
        "η and q",
        "Each step multiplies direction j by its **gain** γ. The paper's X_c has a close pair, d₂ = 20 and "
        "d₃ = 19.6, which takes about 100 steps to part at q = 2. A higher q widens the gap between their "
        "gains. η matters only while η·λ^q is near 1 or below.",
        r"\gamma_j = 1 + \eta\,\lambda_j^{\,q} \qquad \lambda_j = d_j^2",
        "There are two ways to fail. Shrink the matrix by 1000, with q = 3. Then go back to full size, "
        "with r = 5 and q = 6.",
        "Shrunk, every gain is nearly 1. W hardly moves, so δ is tiny at the first step and the values are "
        "wrong: **false convergence**. At q = 6, γ₁ is over 10¹⁶ times the last two gains, so rounding in "
        "G drowns them and δ never settles: **breakdown**.",
        "Map every η and q for X_c",
        "tune/page",
        {"data": "X_c", "r": 5, "view": "map"},
    ),
    "low-rank": Lesson(
        "Low rank",
        "A picture is a matrix, and the SVD writes it as a sum of **layers**, each one column times one "
        "row, the strongest first. No other sum of k layers comes closer. The same vectors make an "
        "**autoencoder**: a row x is stored as the k numbers x·W, and Wᵀ draws it again.",
        r"X_k = \sum_{j \le k} d_j\,u_j w_j^\top = XWW^\top",
        "This photo has 427 layers. What share of its sum of squares do the first 10 hold?",
        "Over 97%, in under 3% of the numbers. Yet the picture is a blur, because the eye looks for edges, "
        "and edges lie in the many weak layers.",
        "Try the autoencoder on digits",
        "reconstruct/page",
        {"data": "mnist", "view": "code"},
    ),
}
