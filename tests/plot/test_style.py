import html

import numpy as np
import pytest

from psvd.plot.figures import style


def luminance(colour):
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


def contrast(one, other):
    darker, lighter = sorted([luminance(one), luminance(other)])
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("colour", style.TEXT_COLOURS)
def test_words_can_be_read_on_a_light_and_on_a_dark_page(colour):
    assert contrast(colour, style.PAPER) >= 4.5
    assert contrast(style.DARK[colour], style.DARK[style.PAPER]) >= 4.5


@pytest.mark.parametrize("words", ["a %{x} b", "<b>bold</b>", "$1 or $2", "&amp;", style.INK])
def test_users_words_hold_nothing_that_plotly_would_act_on(words):
    safe = style.text(words)
    assert html.unescape(safe) == words
    assert not any(sign in safe for sign in ("%{", "<", "$", style.INK))
