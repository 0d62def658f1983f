"""The algorithm in three lines of mathematical type, with the current settings in them."""

from html import escape

from dashboard.components import declare
from dashboard.visitor import state

_HTML = """<div class="psvd-formula"><div role="group" aria-label="The algorithm"></div>
  <div role="tooltip" hidden></div></div>"""
_formula = declare("formula", _HTML, "formula.js")

MEANINGS = {
    "X": "X is your data as a matrix, after centring or standardising. Each row is one sample.",
    "S": "S is X's transpose times X. Its eigenvectors are the right singular vectors V that we are after.",
    "G": "G is what each step multiplies by. It stretches the top directions of S more than the others.",
    "I": "I is the identity matrix, which leaves every vector as it is.",
    "η": "η (eta) is the step size. With q = 1, G·W is a step of this size down the gradient; see lesson 7.",
    "q": "q is the power of S. A higher one parts close values sooner, until rounding spoils G.",
    "W": "W holds r columns of length 1. It starts at random, and each step brings it nearer to V.",
    "old": "This is W as it was one step earlier.",
    "GramSchmidt": "Gram–Schmidt puts the columns at right angles again, and scales each to length 1.",
    "δ": "δ (delta) is how far W moved in one step: the sum of the squared changes of its entries.",
    "tol": "This is tol, the tolerance. The run stops when it is reached.",
    "K": "K is the Krylov space: all the mixtures of a random start W and its products with S so far.",
    "V": "V holds the right singular vectors. Here they are the best that K can offer.",
    "residual": "The residual measures how far a component is from satisfying Xᵀu = d·v, relative to d.",
}


def _explained(name: str, mathml: str = "") -> str:
    meaning = escape(MEANINGS[name])
    attributes = f'tabindex="0" data-meaning="{meaning}" aria-description="{meaning}"'
    return f"<mrow {attributes}>{mathml or f'<mi>{name}</mi>'}</mrow>"


def _value(name: str, setting: str) -> str:
    return _explained(name, f'<mrow data-value="{setting}"></mrow>')


def _words(words: str) -> str:
    return f"<mtext>{words}</mtext>"


def _lines(method: str) -> list[str]:
    """Return the three lines as MathML."""
    X, S, G, W, K = map(_explained, "XSGWK")
    gram = f"{S}<mo>=</mo><msup>{X}<mtext>T</mtext></msup>{X}"
    at_most_tol = f"<mo>≤</mo>{_value('tol', 'tol')}"
    if method == "krylov":
        powers = f"{W}<mo>,</mo>{S}{W}<mo>,</mo><msup>{S}<mn>2</mn></msup>{W}<mo>,</mo><mo>…</mo>"
        return [
            gram,
            f"{_words('grow&nbsp;')}{K}<mo>=</mo>{_words('span(')}{powers}{_words(')')}",
            f"{_words('take&nbsp;')}{_explained('V')}{_words('&nbsp;from&nbsp;')}{K}"
            f"{_words(', until each&nbsp;')}{_explained('residual', _words('residual'))}{at_most_tol}",
        ]
    identity = _explained("I")
    in_symbols = f"{identity}<mo>+</mo>{_explained('η')}<msup>{S}{_explained('q')}</msup>"
    in_numbers = f"{identity}<mo>+</mo>{_value('η', 'eta')}<mo>·</mo><msup>{S}{_value('q', 'q')}</msup>"
    straighten = _explained("GramSchmidt", _words("GramSchmidt"))
    old = _explained("old", "<msub><mi>W</mi><mtext>old</mtext></msub>")
    moved = f"<msup><mrow>{_words('‖')}{W}<mo>−</mo>{old}{_words('‖')}</mrow><mn>2</mn></msup>"
    return [
        f"{gram}{_words(',&ensp;')}{G}<mo>=</mo>{in_symbols}<mo>=</mo>{in_numbers}",
        f"{_words('repeat&nbsp;')}{W}<mo>←</mo>{straighten}{_words('(')}{G}{W}{_words(')')}",
        f"{_words('until&nbsp;')}{_explained('δ')}<mo>=</mo>{moved}{at_most_tol}",
    ]


def draw() -> None:
    """Draw the lines in one slim row, for the sidebar's settings."""
    settings = state.settings()
    data = {
        "method": settings.method,
        "lines": "".join(f"<math>{line}</math>" for line in _lines(settings.method)),
        "values": {"eta": settings.eta, "q": settings.q, "tol": settings.tol},
    }
    _formula(key="formula", data=data)
