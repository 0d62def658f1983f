import pytest

from psvd.data.typed import parse


@pytest.mark.parametrize(
    "text",
    [
        "1 1/2; 0 -2",
        "1\t0.5\r\n0\t−2\n",
        "A = [1, 1 / 2; 0, -4/2];",
        "np.array([[1., .5],\n [0, -2e0]])",
        "{{1, 1/2}, {0, -2}}",
        r"$\begin{pmatrix} 1 & \frac{1}{2} \\ 0 & -\tfrac{4}{2} \end{pmatrix}$",
    ],
)
def test_the_ways_of_writing_a_matrix(text):
    assert parse(text).tolist() == [[1, 0.5], [0, -2]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ; ", "no entries"),
        ("1 2; 3", "Row 2 has 1 number and"),
        ("1 x", '"x" is not'),
        ("1/0", '"1/0" is not'),
        ("1e999 nan", '"1e999" is not'),
        ("1 " * 13, "1 × 13"),
        (None, "as text"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse(text)
