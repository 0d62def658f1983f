"""Files laid out as the programs of many fields save them, and the matrix to which the doubts must lead."""

import numpy as np
import pandas as pd

from tests.data.making import MONTHS, counts, line, long, numbered, species, spectra, table, words, zipped
from tests.data.ordinary_layouts import pixels_with_dark_corners

MESSY = {}


def messy(make):
    MESSY[make.__name__] = make
    return make


@messy
def spectra_in_columns(rng):
    X = spectra(rng, 7, 60)
    return table({"Wavenumber": np.linspace(4000, 600, 60).round(2)}, words(rng, 7), X.T), X


@messy
def spectra_without_a_header(rng):
    X = spectra(rng, 4, 60)
    return table({"x": np.geomspace(90, 3000, 60).round(2)}, list("abcd"), X.T, header=False, sep="\t"), X


@messy
def whole_nanometres(rng):
    X = spectra(rng, 5, 60)
    return table({"": range(350, 410)}, words(rng, 5), X.T), X


@messy
def pairs_of_x_and_y(rng):
    X, axis = spectra(rng, 3, 40), np.arange(800, 600, -5)
    rows = "".join(line(*(cell for y in ys for cell in (x, y)), "") for x, ys in zip(axis, X.T, strict=True))
    return "blank,,tea,,wine,,\n" + "Wavelength (nm),Abs," * 3 + "\n" + rows + "\nblank\nScan rate 600\n", X


@messy
def map_with_a_row_for_each_point(rng):
    X = spectra(rng, 12, 30)
    cells = long(X, np.arange(12), np.linspace(1800, 600, 30).round(3))
    place = {"#X": cells["row"] // 4 * 1.5 - 11.55, "#Y": cells["row"] % 4 * 1.5 - 4.77}
    return table(place | {"#Wave": cells["column"]}, ["#Intensity"], cells["value"], sep="\t"), X


@messy
def map_with_a_row_for_each_point_and_no_header(rng):
    text, X = map_with_a_row_for_each_point(rng)
    return text.split("\n", 1)[1], X


@messy
def time_series_of_spectra(rng):
    X = spectra(rng, 20, 50)
    return table({"": np.arange(20) * 2.5}, np.linspace(200, 1800, 50).round(1), X, sep="\t"), X


@messy
def spectra_beside_a_response(rng):
    X = spectra(rng, 30, 80)
    return table({"Brix": rng.normal(15, 2, 30).round(1)}, numbered("wl{}", 80), X), X


@messy
def spectra_beside_contents_without_a_header(rng):
    X = spectra(rng, 40, 100)
    contents = dict(zip("abc", rng.uniform(10, 70, (3, 40)).round(1), strict=True))
    return table({}, numbered("{}", 100), X, contents, header=False), X


@messy
def axis_as_the_first_row(rng):
    X = spectra(rng, 15, 50)
    axis = (1e7 / np.linspace(9000, 4000, 50)).round(2)
    return line(*axis) + table({}, axis, X, header=False), X


@messy
def genes_with_plain_names(rng):
    X = counts(rng, 400, 6)
    return table({"": words(rng, 400)}, words(rng, 6), X), X.T


@messy
def genes_with_a_length(rng):
    X = counts(rng, 300, 6, size=6)
    before = {"EntrezGeneID": rng.permutation(90_000)[:300], "Length": rng.integers(300, 9000, 300)}
    return table(before, ["MCL1.DG", "MCL1.DH", "MCL1.DI", "MCL1.LA", "MCL1.LB", "MCL1.LC"], X, sep="\t"), X.T


@messy
def genes_with_test_results(rng):
    X = counts(rng, 300, 6)
    results = {"baseMean": X.mean(axis=1), "log2FoldChange": rng.normal(size=300), "lfcSE": rng.random(300)}
    results |= {"stat": rng.normal(size=300), "pvalue": rng.random(300), "padj": rng.random(300)}
    names = numbered("WT_{}", 3) + numbered("KO_{}", 3)
    return table({"gene": words(rng, 300)} | results, names, X), X.T


@messy
def counters_above_the_genes(rng):
    X = counts(rng, 200, 4)
    names = ["N_unmapped", "N_multimapping", "N_noFeature", "N_ambiguous", *words(rng, 200)]
    return table({"gene": names}, words(rng, 4), np.vstack([rng.integers(1e5, 9e5, (4, 4)), X])), X.T


@messy
def one_count_file_for_each_sample(rng):
    X, genes = counts(rng, 50, 4), [*numbered("ENSG{:011}", 50), "__no_feature", "__not_aligned"]
    whole = np.vstack([X, [[9e5] * 4, [0] * 4]]).astype(int)
    files = {f"s{k}.txt": table({"g": genes}, ["n"], whole[:, k], header=False, sep="\t") for k in range(4)}
    return zipped(files | {"README.md": "Counts of four samples."}), X.T


@messy
def one_folder_for_each_sample(rng):
    X, fixed = counts(rng, 50, 3) * 1.0, {"Name": words(rng, 50), "Length": rng.integers(300, 9000, 50)}
    files = {}
    for k in range(3):
        own = {"EffectiveLength": fixed["Length"] - rng.random(50), "TPM": X[:, k] / 7}
        files[f"run{k}/quant.sf"] = table(fixed | own, ["NumReads"], X[:, k], sep="\t")
    return zipped(files), X.T


@messy
def taxa_with_a_lineage(rng):
    X = species(rng, 8, 120).T
    lineage = {"taxonomy": [f"k__Bacteria; p__{name}" for name in words(rng, 120)]}
    text = table({"#OTU ID": rng.permutation(9000)[:120]}, words(rng, 8), X, lineage, sep="\t")
    return "# Constructed from biom file\n" + text, X.T


@messy
def taxa_after_constant_columns(rng):
    X = species(rng, 10, 60)
    return table({"label": 0.03, "Group": words(rng, 10), "numOtus": 60}, numbered("Otu{:03}", 60), X), X


@messy
def species_after_coordinates(rng):
    X = species(rng, 40, 25)
    before = {"plot": words(rng, 40), "Lat": rng.normal(47, 0.1, 40), "Long": rng.normal(6, 0.1, 40)}
    return table(before | {"Elevation": rng.integers(200, 900, 40)}, words(rng, 25), X), X


@messy
def cover_after_coordinates(rng):
    X = (species(rng, 40, 25) * rng.random((40, 25))).round(2)
    before = {"x": rng.uniform(6e5, 7e5, 40).round(), "y": rng.uniform(2e5, 3e5, 40).round()}
    return table(before, words(rng, 25), X), X


@messy
def species_with_totals(rng):
    X = species(rng, 20, 12)
    whole = np.vstack([X.sum(axis=0), X])
    return table({"site": ["All sites", *words(rng, 20)]}, words(rng, 12), whole, {"N": whole.sum(axis=1)}), X


@messy
def list_of_sightings(rng):
    X = species(rng, 15, 20)
    X = X[X.any(axis=1)][:, X.any(axis=0)]
    cells = pd.DataFrame(long(X, words(rng, len(X)), words(rng, X.shape[1]))).query("value > 0")
    return cells.set_axis(["plot", "species", "n"], axis=1).to_csv(index=False), X


@messy
def samples_keyed_by_site_and_date(rng):
    X = rng.lognormal(0, 1, (12, 5)).round(3)
    cells = long(X, np.arange(12), ["Cu", "Zn", "Pb", "Ni", "As"])
    site, day = cells["row"] // 3, cells["row"] % 3
    before = {"Site": np.array(words(rng, 4))[site], "Lat": 50.1 + site / 7, "Lon": 4.2 + site / 9}
    before |= {"Date": [f"2020-0{k + 1}-15" for k in day], "Parameter": cells["column"]}
    return table(before, ["Result"], cells["value"], {"Unit": ["mg/l"] * 60}), X


@messy
def assays_in_a_long_table(rng):
    X = rng.normal(5, 2, (12, 9)).round(3)
    cells = long(X, np.arange(12), np.arange(9))
    sample, assay = cells["row"], cells["column"]
    before = {
        "SampleID": [f"A{k}" for k in sample],
        "Index": sample + 1,
        "OlinkID": [f"OID{k}" for k in assay],
    }
    before |= {"Assay": np.array(words(rng, 9))[assay], "MissingFreq": rng.random(9)[assay]}
    before |= {"PlateID": [f"P{k % 2}" for k in sample], "LOD": rng.random((2, 9))[sample % 2, assay]}
    return table(before, ["NPX"], cells["value"]), X


@messy
def ratings_with_times(rng):
    X = np.where(rng.random((60, 90)) < 0.2, rng.integers(1, 6, (60, 90)), 0)
    users, items = rng.permutation(np.argwhere(X)).T
    times = {"t": rng.integers(8.7e8, 8.9e8, len(users))}
    return table({"u": users + 1, "i": items + 1}, ["r"], X[users, items], times, header=False, sep="\t"), X


@messy
def prices_in_a_long_table(rng):
    X = rng.lognormal(4, 0.5, (30, 4)).round(2)
    cells = long(X, pd.date_range("2020-01-01", periods=30), ["AA", "BB", "CC", "DD"])
    prices = {name: cells["value"] + rng.random(120).round(2) for name in ("open", "high", "low")}
    after = {"volume": rng.integers(1e5, 9e6, 120), "Name": cells["column"]}
    return table({"date": cells["row"]} | prices, ["close"], cells["value"], after), X


@messy
def prices_under_two_header_rows(rng):
    X, tickers = rng.lognormal(4, 0.5, (30, 4)).round(2), ["AA", "BB", "CC", "DD"]
    kinds = {"Close": X, "High": X + 1, "Low": X - 1, "Volume": rng.integers(1e5, 9e6, X.shape)}
    dates = pd.date_range("2020-01-01", periods=30, name="Date")
    frames = {kind: pd.DataFrame(values, dates, tickers) for kind, values in kinds.items()}
    return pd.concat(frames, axis=1, names=["Price", "Ticker"]).to_csv(), X


@messy
def returns_with_placeholders_in_stacked_tables(rng):
    X, months = rng.normal(1, 5, (36, 5)).round(2), [190001 + k // 12 * 100 + k % 12 for k in range(36)]
    X[:6, 1], names = -99.99, words(rng, 5)
    parts = [table({"": months}, names, X), table({"": range(1900, 1903)}, names, X[-3:])]
    text = f"Made from a database.\n\n  Monthly\n{parts[0]}\n  Annual\n{parts[1]}\nCopyright 2020\n"
    return text, np.where(X == -99.99, np.nan, X)


@messy
def months_as_numbers(rng):
    X = rng.normal(1, 5, (40, 5)).round(2)
    return table({"X1": [192607 + (k + 6) // 12 * 88 + k for k in range(40)]}, words(rng, 5), X), X


@messy
def months_and_seasons(rng):
    X = rng.normal(0, 0.4, (40, 12)).round(2)
    seasons = {"J-D": X.mean(axis=1), "MAM": X[:, 2:5].mean(axis=1), "JJA": X[:, 5:8].mean(axis=1)}
    return "Global means\n" + table({"Year": range(1880, 1920)}, MONTHS, X, pd.DataFrame(seasons).round(2)), X


@messy
def batches_with_a_clock_that_starts_again(rng):
    X = rng.normal([80, 120, 40, 7], [20, 30, 9, 1], (120, 4)).round(2)
    before, after = {"batch": np.repeat([1, 2, 3], 40)}, {"ClockTime": np.tile(range(0, 200, 5), 3)}
    return table(before, ["level", "power", "jacket", "torque"], X, after), X


@messy
def readings_before_an_unnamed_counter(rng):
    X = rng.normal([8, 12, 4], 1, (90, 3)).round(2)
    return table({}, ["flow", "head", "load"], X, {"seq": np.tile(range(0, 300, 10), 3)}), X


@messy
def survey_with_its_design(rng):
    X = rng.normal([170, 75, 125, 90], [9, 14, 18, 15], (80, 4)).round(1)
    design = {"stratid": rng.integers(1, 32, 80), "psuid": rng.integers(1, 3, 80)}
    weights = {"finalwgt": rng.integers(2000, 40000, 80)}
    return table(design, ["height", "weight", "systolic", "zinc"], X, weights), X


@messy
def weather_with_the_time_in_five_columns(rng):
    X = rng.normal([400, 12, 3, 990], [150, 6, 1, 8], (48, 4)).round(1)
    time = {"Year": [2017] * 48, "Month": 1, "Day": 9, "Hour": np.arange(48) // 2, "Minute": [0, 30] * 24}
    return table(time, ["GHI", "Temperature", "Wind", "Pressure"], X), X


@messy
def weather_below_a_row_of_settings(rng):
    X = rng.normal([400, 12, 3, 990, 60], [150, 6, 1, 8, 9], (30, 5)).round(1)
    settings = "Source,Latitude,Longitude,GHI Units,Wind Units\nsatellite,40.5,-108.5,w/m2,m/s\n"
    return settings + table({}, ["GHI", "Temperature", "Wind", "Pressure", "Humidity"], X), X


@messy
def sensor_log(rng):
    X = (rng.normal(size=(200, 4)).cumsum(axis=0) + np.array([20, 1000, 50, 400])).round(2)
    clock = np.cumsum(rng.integers(15, 40, 200))
    return table({"millis": clock}, ["temperature", "pressure", "humidity", "co2"], X), X


@messy
def peaks_after_mass_and_time(rng):
    X = counts(rng, 150, 6, size=10) * 1.5
    before = {
        "row ID": range(1, 151),
        "row m/z": rng.uniform(80, 900, 150),
        "row retention time": rng.random(150),
    }
    return table(before, [f"{name}.mzML Peak area" for name in words(rng, 6)], X), X.T


@messy
def peaks_after_counts_by_group(rng):
    X, mz, rt = counts(rng, 150, 8, size=10) * 1.5, rng.uniform(200, 600, 150), rng.uniform(2500, 4000, 150)
    before = {"": numbered("FT{:03}", 150), "mzmed": mz, "mzmin": mz - 0.1, "rtmed": rt, "rtmax": rt + 9}
    before |= {
        "npeaks": rng.integers(3, 12, 150),
        "KO": rng.integers(0, 5, 150),
        "WT": rng.integers(0, 5, 150),
    }
    return table(before, numbered("ko1{}", 4) + numbered("wt1{}", 4), X), X.T


@messy
def peaks_below_classes_in_words(rng):
    X = counts(rng, 30, 6, size=8) * 1.5
    header, body = table({"Sample": words(rng, 30)}, words(rng, 6), X).split("\n", 1)
    return header + "\n" + line("Label", *["KO"] * 3, *["WT"] * 3) + body, X.T


@messy
def peaks_below_classes_in_numbers(rng):
    text, X = peaks_below_classes_in_words(rng)
    return text.replace(",KO", ",0").replace(",WT", ",1"), X


@messy
def peaks_between_annotations_and_averages(rng):
    X = counts(rng, 80, 6, size=9)
    before = {
        "Alignment ID": range(80),
        "Average Rt(min)": rng.random(80) * 9,
        "Average Mz": rng.uniform(80, 900, 80),
    }
    before |= {
        "Metabolite name": "Unknown",
        "Fill %": rng.random(80),
        "Dot product": rng.integers(0, 999, 80),
    }
    before |= {"S/N average": rng.lognormal(4, 1, 80), "MS/MS spectrum": "50.7:24 77.8:28"}
    above = line(*[""] * 7, "Class", *"aaabbb") + line(*[""] * 7, "Injection order", *range(1, 7))
    return above + table(before, words(rng, 6), X), X.T


@messy
def families_by_their_endings(rng):
    X, runs = counts(rng, 60, 6, size=14) * 1.1, numbered("RAT_NP_{}", 3) + numbered("RAT_SP_{}", 3)
    before = {"Protein": words(rng, 60), "Protein Length": rng.integers(99, 999, 60)}
    before |= {"Combined Spectral Count": rng.integers(1, 99, 60)}
    before |= {f"{run} Spectral Count": rng.integers(0, 20, 60) for run in runs}
    before |= {f"{run} Intensity": X[:, k] * 3 for k, run in enumerate(runs)}
    return table(before, [f"{run} MaxLFQ Intensity" for run in runs], X, sep="\t"), X.T


@messy
def families_with_flagged_rows(rng):
    X, runs = counts(rng, 60, 4, size=14), words(rng, 4)
    before = {"Protein IDs": words(rng, 60)} | {f"Peptides {run}": rng.integers(0, 20, 60) for run in runs}
    flags = {"Reverse": ["+"] * 2 + [""] * 58, "Potential contaminant": [""] * 57 + ["+"] * 3}
    return table(before, [f"LFQ intensity {run}" for run in runs], X, flags, sep="\t"), X[2:-3].T


@messy
def values_beside_their_p_values(rng):
    X, columns = rng.lognormal(6, 1, (60, 1)) * rng.lognormal(0, 0.2, (60, 4)), {}
    for k, sample in enumerate(numbered("S{}", 4)):
        columns |= {sample: X[:, k], f"Detection Pval{' ' * k}": rng.random(60) / 20}
    return table({"ID_REF": numbered("ILMN_1{:06}", 60)} | columns, [], None, sep="\t"), X.T


@messy
def concentrations_beside_their_errors(rng):
    X, columns = rng.lognormal([1, 3, 5, 7, 2], 0.5, (20, 5)).round(2), {}
    for k, element in enumerate(["As", "Cu", "Zn", "Fe", "Pb"]):
        columns |= {element: X[:, k], f"{element} Error": (X[:, k] / 20).round(2)}
    return table({"Sample": words(rng, 20)} | columns, [], None), X


@messy
def answers_after_demographics(rng):
    X = rng.integers(0, 6, (200, 20))
    before = {
        "race": rng.integers(0, 14, 200),
        "age": rng.integers(13, 80, 200),
        "hand": rng.integers(0, 4, 200),
    }
    return table(before, numbered("E{}", 10) + numbered("N{}", 10), X, sep="\t"), X


@messy
def answers_beside_their_timings(rng):
    X, columns = rng.integers(1, 5, (200, 10)), {}
    for k in range(10):
        columns |= {f"Q{k + 1}A": X[:, k], f"Q{k + 1}I": rng.integers(1, 43, 200)}
        columns[f"Q{k + 1}E"] = rng.lognormal(8, 1, 200).astype(int)
    return table(columns, [], None, {"introelapse": rng.integers(1, 999, 200)}), X


@messy
def answers_before_their_timings(rng):
    X, items = rng.integers(1, 6, (200, 12)), numbered("EXT{}", 6) + numbered("AGR{}", 6)
    timings = {f"{item}_E": rng.lognormal(8, 1, 200).astype(int) for item in items}
    return table({}, items, X, timings | {"screenw": rng.choice([360, 1366, 1920], 200)}), X


@messy
def answers_under_whole_questions(rng):
    X = rng.integers(1, 6, (80, 12))
    after = {
        "Age": rng.integers(15, 31, 80),
        "Height": rng.integers(150, 200, 80),
        "Siblings": rng.poisson(1, 80),
    }
    return table({}, words(rng, 12), X, after), X


@messy
def answers_from_a_survey_site(rng):
    X = rng.integers(1, 8, (40, 5))
    before = {"StartDate": "2020-01-01 10:00", "Status": 0, "Progress": 100, "Finished": 1}
    before |= {"Duration (in seconds)": rng.integers(60, 999, 40), "ResponseId": words(rng, 40)}
    before |= {"LocationLatitude": rng.normal(40, 3, 40), "LocationLongitude": rng.normal(-90, 9, 40)}
    header, body = table(before, ["Q1", "Q2_1", "Q2_2", "Q2_3", "Q3"], X).split("\n", 1)
    return header + "\n" + line(*words(rng, 13)) + line(*numbered("Import{}", 13)) + body, X


@messy
def statistics_below_the_rows(rng):
    X = rng.normal([5, 50, 9], 2, (15, 3)).round(2)
    whole = np.vstack([X, X.min(axis=0), X.max(axis=0), X.std(axis=0)])
    return table({"jar": [*words(rng, 15), "Min", "Max", "SD"]}, ["pH", "mass", "salt"], whole), X


@messy
def answers_in_words_after_an_age(rng):
    X, scale = (
        rng.integers(1, 6, (30, 5)),
        ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"],
    )
    return table({"Age": rng.integers(18, 70, 30)}, numbered("Q{}", 5), np.array(scale)[X - 1]), X


@messy
def answers_in_words_alone(rng):
    X, scale = rng.integers(1, 6, (30, 4)), ["Never", "Rarely", "Sometimes", "Often", "Always"]
    return table({"Timestamp": pd.date_range("2020", periods=30)}, words(rng, 4), np.array(scale)[X - 1]), X


@messy
def returns_beside_a_volume(rng):
    X = rng.normal(0, 2, (50, 15)).round(2)
    return table({}, words(rng, 15), X, {"Volume": rng.integers(1e5, 9e6, 50)}), X


@messy
def pixels_after_their_class(rng):
    X = pixels_with_dark_corners(rng)[1] * 15
    return table({"class": rng.integers(0, 10, 200)}, numbered("{}", 64), X, header=False), X


@messy
def series_below_their_decimals(rng):
    X = rng.normal(3, 1, (24, 3)).round(2)
    header, body = table({"": pd.period_range("2020-01", periods=24, freq="M")}, words(rng, 3), X).split(
        "\n", 1
    )
    about = (
        line("unit", *["percent"] * 3) + line("Decimals", 2, 2, 2) + line("last update", *["2024-01-02"] * 3)
    )
    return header + "\n" + about + body, X


@messy
def large_map_with_a_row_for_each_point(rng):
    X = spectra(rng, 20, 300)
    cells = long(X, np.arange(20), np.linspace(1800, 600, 300).round(3))
    place = {"y": cells["row"] // 4 * 1.5 - 11.55, "x": cells["row"] % 4 * 1.5 - 4.77}
    return table(place | {"shift": cells["column"]}, ["counts"], cells["value"], header=False), X


@messy
def official_statistics_with_four_keys(rng):
    X = rng.lognormal(3, 1, (24, 9)).round(1)
    keys = [["F", "M"], ["young", "middle", "old"], words(rng, 4), range(2010, 2019)]
    before = pd.MultiIndex.from_product(keys, names=["sex", "age", "geo", "TIME_PERIOD"]).to_frame(
        index=False
    )
    return table(before, ["OBS_VALUE"], X.ravel()), X


@messy
def mixed_answers_from_a_survey_site(rng):
    X = rng.integers([18, 0, 1], [80, 101, 6], (40, 3))
    before = {"Progress": 100, "Duration (in seconds)": rng.integers(60, 999, 40), "Finished": 1}
    return table(before, ["born", "warmth", "trust"], X), X
