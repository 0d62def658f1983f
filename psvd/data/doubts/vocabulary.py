"""What people call things. A name is one sign among others, and none of these changes a reading by itself.

The patterns match names as `plain_words` gives them: "Mol. weight [kDa]" is "mol weight k da".
"""

import re


def _anywhere(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b({words})\b")


# An axis along which one sample is measured, and one along which samples follow each other.
SPECTRAL_AXIS = _anywhere(
    r"wave ?(lengths?|numbers?)?|wl|wn|lambda|λ|nm|[µμu]m|cm ?1|1 cm|(raman |chemical )?shift|ppm|m z|mz"
    r"|freq(uency)?|[kmg]? ?hz|energy|k?e v|2 ?(theta|θ)|angle|x axis|channel|pixel|wellenlänge|longueur d onde"
)
TIME_AXIS = _anywhere(r"t|time|times|temps|zeit|secs?|seconds|ms|min|minutes|hours?|days?|years?|depth|step")

# What the rows are called in tables that have their samples in columns.
FEATURE = _anywhere(
    r"genes?|gene ?(id|name|symbol)s?|ensgene|ensembl|entrez|hugo|probes?|probe ?set(id)?|id ref|transcripts?"
    r"|target id|mi ?rna|proteins?|peptides?|uniprot|z?otus?|otuid|asvs?|taxon|taxa|taxonomy|clade|lineage"
    r"|features?|compounds?|metabolites?|lipids?|analytes?|m z|mz|mzmed|kegg|pathway"
)
FEATURE_ID = re.compile(
    r"ENS[A-Z]*[GTP]\d{6}|FBgn\d|AT\dG\d{5}|WBGene\d|Y[A-P][LR]\d{3}[WC]|[NX][MRP]_\d{5}|ILMN_\d|cg\d{8}"
    r"|A_\d\d_P\d|\S+_at$|[a-z]{3}-(miR|mir|let)-|(?i:z?otu|asv|gene|denovo|probe|peak|feature)[ _.-]?\d+$"
    r"|[kdp]__\w|[OPQ]\d[A-Z\d]{3}\d\b|M\d+T\d+|[0-9a-f]{32}$|rs\d{3}"
)
SAMPLE_ID = re.compile(
    r"\b[SED]R[RXS]\d{5}|\bGSM\d{3}|\bTCGA[-.]|\bGTEX[-.]|[ACGT]{12}"
    r"|(?i:\.(bam|sam|cel|raw|mzml|mzxml|cdf|wiff|fastq|spa|spc)\b"
    r"|^(sample|patient|subject|spectrum|specimen|site|station|plot)[ _.-]?\d|(\b|_)rep(licate)?[ _.]?\d)"
)

# Columns that say where, when or what a row is, or that were computed from the measurements.
BOOKKEEPING = _anywhere(
    r"start|end|stop|(gene|sequence|transcript|effective|eff|exon|seq|aa) ?length|^length|^width$|pos|position"
    r"|strand|gc|m z|mz(med|min|max)?|rt(med|min|max)?|retention|mass|mw|mol weight|charge|npeaks|coverage"
    r"|score|[pq] ?val(ue)?s?|padj|fdr|log ?2? ?(fc|fold ?change)|fold change|base mean|tax ?id|entrez"
    r"|lat|latitude|lon|long|longitude|easting|northing|utm|elevation|altitude|^[xyz]$"
    r"|progress|duration|elapsed|elapse|finished|time ?stamp|last ?page|seed|^pat$|^mat$|phenotype"
    r"|num ?otus|total|sum"
)

# What a family of columns measures, the most often wanted first.
QUANTITIES = [
    _anywhere(words)
    for words in (
        r"(max ?)?lfq|intensity corrected|adj close|npx|absorbance|num ?reads|(expected|est|raw|read) counts?",
        r"intensity|abundances?|area|quantity|close|conc|concentration|reflectance|transmittance|reads|unstranded",
        r"values?|result|signal|expression|counts?|tpm|[fr]pkm|cpm|i ?baq|height|ratio|rating|amount|cover|beta",
    )
]
VALUE = re.compile(
    r"(obs |data |sample |result (measure )?)?(values?|result|measurement)|npx|rating|abundance|(adj )?close"
    r"|concentration|conc|counts?|expression|intensity|cover|arithmetic mean"
)
STATISTIC = re.compile(
    r"mean|average|avg|median|min(imum)?|max(imum)?|sd|se|std|st ?dev|std dev|worst|var|cv"
)
# The key of a long table that tells what was measured.
MEASURED = _anywhere(
    r"variable|parameter|param|element|analyte|assay|indicator|series|measure|characteristic|determinand"
    r"|species|taxon|otu|genes?|protein|metabolite|compound|symbol|ticker|item|movie|question|pollutant|sensor"
)

# Rows that sum up the others, and rows that describe the columns.
SUMMARY = re.compile(
    r"((grand|sub|column|col|overall) ?)?(totals?|sum|mean|average|avg)( (reads|counts?|all))?|library size"
    r"|(n )?(no ?feature|ambiguous|unmapped|multimapping|not aligned|too low a ?qual|alignment not unique)"
)
CLASSES = re.compile(
    r"(sample |cell )?(class(es)?|labels?|groups?|type)|tissue|condition|treatment|batch|phenotype|genotype"
    r"|sex|dose|(injection |run )?order|t ?code|transform(ation)?|factors?"
)
MONTH = re.compile(r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*")


def rank_as_quantity(words: str) -> int:
    """Return 0 for the likeliest name of a quantity, and more for others."""
    return next((k for k, pattern in enumerate(QUANTITIES) if pattern.search(words)), len(QUANTITIES))


def is_quantity(words: str) -> bool:
    return rank_as_quantity(words) < len(QUANTITIES)
