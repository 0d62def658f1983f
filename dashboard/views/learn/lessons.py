"""The lessons' words. tests/teaching/test_lessons.py checks each claim on the real solver."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Lesson:
    title: str
    text: str
    formula: str
    question: str
    answer: str
    invitation: str  # the label of the button that opens `page` on `settings`
    page: str
    settings: dict[str, Any]
    aside: str = ""


LESSONS = {
    "svd": Lesson(
        title="The SVD",
        text="Every matrix makes three simple moves in a row. It rotates, stretches along the axes, and "
        "rotates again, perhaps with a mirroring. So a circle always becomes an ellipse. The two stretches "
        "are the **singular values**.\n\n"
        "Drag the rings. They are the columns of $A$, where the vectors $e_1 = (1, 0)$ and "
        "$e_2 = (0, 1)$ land.",
        formula=r"A = U\,D\,V^\top",
        question="Drag one ring across the line of the other arrow. What happens to the ellipse, and to "
        "the F?",
        answer="On that line the ellipse is flat, and $d_2$ is 0. The number of singular values above zero "
        "is the **rank** of the matrix. Beyond the line, the F is mirrored.",
        invitation="See a 3 × 3 matrix in numbers",
        page="reconstruct/page",
        settings={"data": "X_a", "view": "factors"},
        aside="The paper's $W$ is the textbook's $V$, and its $D$ is their $\\Sigma$. Here $V$ is the "
        "answer, and $W$ an estimate on its way there.",
    ),
    "pca": Lesson(
        title="PCA",
        text="Drop each point onto a line through the origin. Part of its squared length is **kept** along "
        "the line, and the rest is **lost**.\n\n"
        "**Centring** moves the origin to the mean. The line that then keeps most is **PC1**, the first "
        "principal component. **Standardising** also gives each variable a variance of 1.",
        formula=r"\|X\|^2 = \underbrace{\|Xw\|^2}_{\text{kept}} + "
        r"\underbrace{\|X - Xww^\top\|^2}_{\text{lost}}",
        question="Find the best line by eye. How far can one more point, well off that line, turn it?",
        answer="Distances are squared, so one outlier turns PC1 by about 20°. For the raw points, the best "
        "line aims almost at their mean, and misses their shape. Standardised, it lies at 45°, as for any "
        "two variables that rise together.",
        invitation="See it on the wines",
        page="pca/page",
        settings={"data": "wine", "view": "rows"},
        aside="$X$ has a row for each point, and $\\|X\\|^2$ is the sum of the squares of its entries. "
        "$w$ has length 1, and lies along the line.",
    ),
    "power": Lesson(
        title="Power method",
        text="The matrix $S = X^\\top X$ only stretches the directions $v_1$ and $v_2$. The factors "
        "$\\lambda_1$ and $\\lambda_2$ are its **eigenvalues**.\n\n"
        "Multiply any vector $w$ by $S$, and straighten it to length 1, again and again. Its part along "
        "$v_1$ grows fastest, so its angle $\\theta$ from $v_1$ shrinks.",
        formula=r"w \leftarrow \frac{Sw}{\|Sw\|} \qquad "
        r"\tan\theta \leftarrow \frac{\lambda_2}{\lambda_1} \tan\theta",
        question="From 80°, a ratio of 0.5 brings $w$ within 1° in 9 steps. How many does 0.9 need? And "
        "from which start does $w$ never arrive?",
        answer="55 steps, six times as many. A start exactly along $v_2$ has no part along $v_1$ to grow, "
        "so it never turns. One degree beside it, the method works, which is why a random start is safe.",
        invitation="Watch a real run settle",
        page="tune/page",
        settings={"data": "synthetic", "q": 1, "view": "playback"},
    ),
    "gram-schmidt": Lesson(
        title="Gram–Schmidt",
        text="The paper's Algorithm 1 turns several vectors at once: the columns of $W$. It multiplies them "
        "by $G$, a matrix with the same directions as $S$.\n\n"
        "**Gram–Schmidt** then takes from each column its part along the earlier ones, and scales it to "
        "length 1. So column 1 finds the top direction, and column 2 the best that is left.",
        formula=r"W \leftarrow \operatorname{GramSchmidt}(GW)",
        question="Switch Gram–Schmidt off, so that each column is only scaled to length 1. What do the two "
        "columns find?",
        answer="Both find the top direction. Within 10 steps they are under 1° apart, and $W$ has nothing "
        "to say about the second singular value.",
        invitation="Watch it on three columns",
        page="tune/page",
        settings={"data": "X_a", "q": 1, "view": "playback"},
    ),
    "gain": Lesson(
        title="η and q",
        text="Algorithm 1 multiplies by $G = I + \\eta S^q$, which scales each direction by its **gain** "
        "$\\gamma$. The run stops when $\\delta$, how far $W$ moved, is tiny.\n\n"
        "The paper's matrix $X_c$ has a close pair, $d_2 = 20$ and $d_3 = 19.6$, which takes about 100 steps "
        "to part at $q = 2$. A higher $q$ widens the gap between their gains.",
        formula=r"\gamma_j = 1 + \eta\,\lambda_j^{\,q} \qquad \lambda_j = d_j^2",
        question="Make it fail in two ways. Shrink the matrix by 1000, with q = 3. Then go back to full "
        "size, with r = 5 and q = 6.",
        answer="Shrunk, every gain is nearly 1. $W$ hardly moves, so $\\delta$ is tiny at once and the "
        "values are wrong: **false convergence**. At $q = 6$, $\\gamma_1$ is over 10¹⁶ times the last two "
        "gains, so rounding drowns them and $\\delta$ never settles: **breakdown**.",
        invitation="Map every η and q",
        page="tune/page",
        settings={"data": "X_c", "r": 5, "view": "map"},
    ),
    "low-rank": Lesson(
        title="Low rank",
        text="A picture is a matrix. The SVD writes it as a sum of **layers**, each one column times one "
        "row, with the strongest first. No other sum of $k$ layers comes closer: that is the "
        "**Eckart–Young theorem**.\n\n"
        "The same vectors make an **autoencoder**. It stores a row $x$ as the $k$ numbers $xV_k$, and "
        "$V_k^\\top$ draws it again.",
        formula=r"X_k = \sum_{j \le k} d_j\,u_j v_j^\top = XV_kV_k^\top",
        question="The built-in photo has 427 layers. What share of its sum of squares do the first 10 hold?",
        answer="Over 97%, in under 3% of the numbers. Yet the picture is a blur, because the eye looks for "
        "edges, and edges lie in the many weak layers.",
        invitation="Try the autoencoder on digits",
        page="reconstruct/page",
        settings={"data": "mnist", "view": "code"},
        aside="$u_j$ and $v_j$ are column $j$ of $U$ and of $V$, and $V_k$ is the first $k$ columns of $V$.",
    ),
    "gradient": Lesson(
        title="Gradient",
        text="The paper trains lesson 6's autoencoder, to make its **loss** $J$ small. Here $W$ is one "
        "column, $w$. On the unit circle, ${J = \\tfrac12(\\|X\\|^2 - \\|XW\\|^2)}$: this landscape.\n\n"
        "The **gradient**, the steepest way up, is $-SW$. A step of size $\\eta$ down leaves the circle, and "
        "Gram–Schmidt comes back. That is Algorithm 1 with $q = 1$.",
        formula=r"\begin{gathered} J(W) = \tfrac12\|X - XWW^\top\|^2 \\ "
        r"W \leftarrow \operatorname{GramSchmidt}\big((I + \eta S)\,W\big) \end{gathered}",
        question="With η = 0.1, $w$ needs 66 steps from 60° to come within 1°. Does a huge step overshoot?",
        answer="No: $J$ falls at every step, whatever $\\eta$ is. As $\\eta$ grows, $I + \\eta S$ acts like "
        "$S$, and the step becomes the power method's. At η = 100 both need 4 steps. $J$ ends on the "
        "Eckart–Young floor, $\\tfrac12 d_2^2$.",
        invitation="Watch J fall on iris",
        page="tune/page",
        settings={"data": "iris", "q": 1, "eta": 0.01, "view": "loss"},
    ),
    "solve": Lesson(
        title="Solving Ax = b",
        text="A blur is a matrix $A$. We measure $b = Ax$ plus a little noise, and want $x$ back. The blur "
        "shrank component $j$ by $d_j$, so solving divides it by $d_j$, and its noise too.\n\n"
        "The **condition number** is the largest singular value over the smallest. It is the most by which "
        "solving can multiply a relative error in $b$.",
        formula=r"x = \sum_{j \le k} \frac{u_j \cdot b}{d_j}\, v_j",
        question="The noise is only 0.001. Will keeping all 80 components give the best $x$?",
        answer="It is a wreck. The condition number is about 700,000, and the error is over 200 times the "
        "signal. Keep about 44 and the error is 6%, with the two peaks apart again. More noise calls for an "
        "earlier cut.",
        invitation="See a pseudo-inverse",
        page="reconstruct/page",
        settings={"data": "X_b", "view": "factors", "factors_facts": True},
    ),
}
