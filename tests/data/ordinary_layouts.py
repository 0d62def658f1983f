"""Files that must be read right with no doubt, and the matrix in each."""

import numpy as np
import pandas as pd

from tests.data.making import counts, numbered, spectra, table, words

ORDINARY = {}


def ordinary(make):
    ORDINARY[make.__name__] = make
    return make


@ordinary
def feeding_trial(rng):
    X = rng.normal([30, 95, 60, 12, 35], [4, 11, 8, 2, 1], (40, 5)).round(1)
    return table({}, ["initial wt", "final wt", "sample weight", "lipid", "psu"], X), X


@ordinary
def numbered_spectra_under_a_corner_that_names_the_header(rng):
    X = spectra(rng, 24, 60)
    return table({"wavelength": range(1, 25)}, range(400, 700, 5), X), X


@ordinary
def types_and_roles_below_the_header(rng):
    X = rng.normal([5, 3, 4, 1], 0.5, (30, 4)).round(1)
    header, rows = table({}, ["length", "width", "depth", "mass"], X, {"kind": ["a", "b"] * 15}).split(
        "\n", 1
    )
    return f"{header}\nc,c,c,c,d\n,,,,class\n{rows}", X


@ordinary
def roles_of_some_numbered_columns(rng):
    X = rng.normal(size=(30, 6)).round(3)
    header, rows = table({}, numbered("X{}", 6), X).split("\n", 1)
    return f"{header}\nc,c,c,c,c,c\n,,,,class,class\n{rows}", X


@ordinary
def vectors_of_words_and_signs(rng):
    X = rng.normal(size=(30, 6)).round(4)
    return table(
        {"": [*words(rng, 9), "#", "//", *words(rng, 19)]}, list("abcdef"), X, header=False, sep=" "
    ), X


@ordinary
def properties_of_compounds(rng):
    X = rng.lognormal([6, 1, 0.5, 1.5, 4.5], 0.3, (80, 5)).round(2)
    return table({"compound": words(rng, 80)}, ["MW", "logP", "donors", "acceptors", "TPSA"], X), X


@ordinary
def mixed_units(rng):
    X = rng.lognormal([0, 1, 3, 0, 12, 2], 0.3, (60, 6)).round(2)
    return table({"country": words(rng, 60)}, ["length", "score", "age", "x", "population", "total"], X), X


@ordinary
def sorted_by_its_first_column(rng):
    X = rng.normal([5, 1, 1, 1, 1], 0.5, (150, 5)).round(3)
    X = X[np.argsort(-X[:, 0])]
    return table({"country": words(rng, 150)}, ["Score", "GDP", "Family", "Health", "Trust"], X), X


@ordinary
def means_and_errors_of_shapes(rng):
    names = [f"{shape}_{kind}" for kind in ("mean", "se", "worst") for shape in ("radius", "area", "texture")]
    X = rng.lognormal([3, 6, 3, 0, 3, 0, 3, 7, 3], 0.3, (80, 9)).round(3)
    return table({}, names, X), X


@ordinary
def three_axes_of_three_sensors(rng):
    X = rng.normal(0, np.repeat([1, 100, 30], 3), (300, 9)).round(3)
    return table({}, [f"{sensor}_{axis}" for sensor in ("acc", "gyro", "mag") for axis in "xyz"], X), X


@ordinary
def nutrients_of_foods(rng):
    X = rng.lognormal([5, 1, 1, 3], 0.8, (200, 4)).round(1)
    return table({"food": words(rng, 200)}, ["energy", "protein", "fat", "sugar"], X), X


@ordinary
def crimes_in_towns(rng):
    X = rng.poisson(rng.lognormal(3, 1.3, (300, 1)) * [1, 6, 20, 90, 300])
    return table({"town": words(rng, 300)}, ["murder", "rape", "robbery", "burglary", "theft"], X), X


@ordinary
def sales_of_shops(rng):
    X = (rng.lognormal(8, 0.6, (440, 1)) * rng.lognormal(0, 1, (440, 6))).round()
    return table({"shop": numbered("S{}", 440)}, words(rng, 6), X), X


@ordinary
def years_by_country(rng):
    X = (rng.lognormal(8, 2, (200, 1)) * rng.lognormal(0, 0.1, (200, 30))).round(1)
    return table({"country": words(rng, 200)}, range(1990, 2020), X), X


@ordinary
def panel_of_firms(rng):
    X = rng.lognormal([3, 6, 5], 1, (100, 3)).round(2)
    before = {"firm": np.repeat(words(rng, 5), 20), "year": np.tile(range(1935, 1955), 5)}
    return table(before, ["invest", "value", "capital"], X), X


@ordinary
def whole_numbers_in_three_columns(rng):
    X = rng.integers([18, 15, 1], [70, 137, 99], (200, 3))
    return table({"sex": rng.choice(["f", "m"], 200)}, ["age", "income", "spending"], X), X


@ordinary
def questionnaire(rng):
    X = rng.integers(1, 6, (100, 15))
    return table({"id": range(100)}, numbered("Q{}", 15), X), X


@ordinary
def yields_by_day(rng):
    X = (3 + rng.normal(0, 0.03, (300, 1)).cumsum(axis=0) + np.linspace(0, 2, 7)).round(2)
    names = ["1 Mo", "3 Mo", "6 Mo", "1 Yr", "2 Yr", "5 Yr", "10 Yr"]
    return table({"Date": pd.date_range("2020-01-01", periods=300)}, names, X), X


@ordinary
def samples_by_genes(rng):
    X, names = counts(rng, 60, 30).T, [f"{name[:4].upper()}{k % 9}" for k, name in enumerate(words(rng, 60))]
    return table({"sample": numbered("P{}", 30)}, names, X), X


@ordinary
def spectra_in_rows(rng):
    X = spectra(rng, 30, 90)
    return table({"kind": rng.choice(["a", "b"], 30)}, np.linspace(900, 1700, 90).round(1), X), X


@ordinary
def pixels_with_dark_corners(rng):
    X = rng.integers(0, 17, (200, 64)) * (rng.random((200, 64)) < np.sin(np.linspace(0, np.pi, 64)))
    return table({}, numbered("{}", 64), X, header=False), X


@ordinary
def numbered_inputs_and_a_small_output(rng):
    X = rng.lognormal([0, 6, 5, 1, 0, 2, 3], 0.3, (100, 7)).round(2)
    return table({}, [*numbered("X{}", 6), "Y"], X), X
