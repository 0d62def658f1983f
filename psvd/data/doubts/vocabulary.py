"""What people call things. A name is one sign among others, and none of these changes a reading by itself.

Most patterns match names as `plain_words` gives them: "Mol. weight [kDa]" is "mol weight k da".
"""

import re


def _anywhere(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b({words})\b")


# An axis along which one sample is measured, and one along which samples follow each other.
SPECTRAL_AXIS = _anywhere(
    r"wave ?(lengths?|numbers?)?|wl|wn|lambda|λ|nm|cm ?1|1 cm|(raman |chemical )?shift|^ppm$|m z|mz"
    r"|freq(uency)?|[kmg]? ?hz|k?e v|2 ?(theta|θ)|x axis|channel|pixel|wellenlänge|longueur d onde"
)
TIME_AXIS = _anywhere(r"t|times?|temps|zeit|secs?|seconds|ms|minutes|hours?|days?|years?|depth|step")
CLOCK = _anywhere(r"time|ts|epoch|created|at|^$")
TIME_OF_DAY = re.compile(r"hour|hr|hh|hhmm|minute|second|doy|day of year|jday")
COORDINATE = re.compile(r"(utm |coord |pos )?([xy]|lat(itude)?|lon(g|gitude)?|east(ing)?|north(ing)?)( \w+)?")
MONTH = re.compile(
    r"(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
    r"|nov(ember)?|dec(ember)?)\b"
)

# What the rows are called in tables that have their samples in columns, and in those that do not.
FEATURE = _anywhere(
    r"genes?|gene ?(id|name|symbol)s?|ensgene|ensembl|entrez|hugo|probes?|probe ?set(id)?|id ref"
    r"|transcripts?|target id|mi ?rna|proteins?|peptides?|uniprot|z?otus?|otuid|asvs?|taxon|taxa|taxonomy"
    r"|clade|features?|featureid|compounds?|metabolites?|lipids?|analytes?|m z|mz|mzmed|kegg|pathway"
    r"|y?orf|locus tag|tracking id"
)
SPECIES = _anywhere(r"species|scientific name|genus|espèce|especie")
MASS = _anywhere(r"m z|mz|mzmed")
SAMPLE = _anywhere(
    r"country|state|county|city|town|region|district|municipality|station|site|plot|sample|subject|patient"
    r"|player|team|customer|user|company|store|shop|school"
)
# These two match names as they are written.
FEATURE_ID = re.compile(
    r"ENS[A-Z]*[GTP]\d{6}|FBgn\d|AT\dG\d{5}|WBGene\d|Y[A-P][LR]\d{3}[WC]|[NX][MRP]_\d{5}|ILMN_\d|cg\d{8}"
    r"|A_\d\d_P\d|\S+_at$|[a-z]{3}-(miR|mir|let)-|(?i:z?otu|asv|gene|denovo|probe|peak|feature)[ _.-]?\d+$"
    r"|[kdp]__\w|[OPQ]\d(?=\d*[A-Z])[A-Z\d]{3}\d\b|sp\||M\d+T\d+|rs\d{3}"
)
SAMPLE_ID = re.compile(
    r"\b[SED]R[RXS]\d{5}|\bGSM\d{3}|\bTCGA[-.]|\bGTEX[-.]|[ACGT]{12}-\d$"
    r"|(?i:\.(bam|sam|cel|raw|mzml|mzxml|cdf|wiff|fastq|spa|spc)\b"
    r"|^(sample|patient|subject|spectrum|specimen|site|plot)[ _.-]?\d|(\b|_)rep(licate)?[ _.]?\d)"
)

# Columns that say where, when or what a row is, or that were computed from the measurements.
BOOKKEEPING = _anywhere(
    r"start|end|stop|(gene|sequence|protein|transcript|effective|eff|exon|seq|aa) ?length|^length|^width$"
    r"|pos|position|strand|gc|m z|mz(med|min|max)?|rt(med|min|max)?|retention|mass|mw|mol weight|charge"
    r"|npeaks|coverage|score|[pq] ?val(ue)?s?|padj|fdr|log ?2? ?(fc|fold ?change)|fold change|base mean"
    r"|tax ?id|entrez|lat|latitude|lon|long|longitude|easting|northing|utm|elevation|altitude|^[xyz]$"
    r"|progress|duration|elapsed?|finished|time ?stamp|last ?page|seed|^pat$|^mat$|phenotype"
    r"|num ?otus|total|sum"
)
# Codes whose names are not plain enough for `read` to act on by itself.
CODE = re.compile(
    r"(hh|house|household|fam|resp|respondent|person|p|subj|pat|stud|sch|school|site|plot|firm|geo|object)id"
    r"|\w+code ?\d?|.+ code \d|subj|participant|respondent|entity|pmid"
    r"|id ?(no|num|code)|seqn|(sdmv|v)?(psu|strat?|strata|stratum)(id)?|permno|gvkey|cik|cusip|naics|ticker"
)
# "final wt" and "sample weight" are left out, since they are as often masses.
SURVEY_WEIGHT = re.compile(
    r"(final|fnl|samp|psp)wgh?t|(per|hh)wt|(an|d|p)weight|wt(int|mec|ss)\w*"
    r"|(sampling|survey|design|household) (weights?|wgh?t|wt)"
)
OF_RESPONSE = re.compile(
    r"progress|duration in seconds|finished|location (latitude|longitude)|last ?page|seed"
)
RESPONDENT = re.compile(r"age|birth ?year|year of birth|education|income")
# A column that says how sure the one before it is.
COMPANION = _anywhere(r"err(or)?|r?sd|std|st ?dev|[12]? ?se|sigma|unc(ertainty)?|p ?val(ue)?|flag|lod|qc")
FLAG = re.compile(r"(.+ )?(reverse|decoy|contaminant|only identified by site|excluded?)")

# What a family of columns measures, the most often wanted first.
QUANTITIES = [
    _anywhere(r"lfq|intensity corrected|adj close|npx|absorbance|num ?reads|(expected|est|raw|read) counts?"),
    _anywhere(r"intensity|abundances?|area|quantity|close|conc|concentration|reflectance|transmittance"),
    _anywhere(r"values?|result|signal|expression|counts?|reads|unstranded|tpm|[fr]pkm|cpm|i ?baq|beta"),
]
# The column of values in a long table, and the key that tells what was measured.
SURE_VALUE = re.compile(r"npx|(adj )?close|obs value|result measure value")
VALUE = re.compile(
    SURE_VALUE.pattern + r"|(data |sample |result )?(values?|result|measurement)|rating|abundance"
    r"|concentration|conc|counts?|expression|intensity|cover|arithmetic mean"
)
MEASURED = _anywhere(
    r"variable|parameter|param|element|analyte|assay|indicator|series|measure|characteristic|determinand"
    r"|species|taxon|otu|genes?|protein|metabolite|compound|symbol|ticker|item|movie|question|pollutant"
)

# Rows that sum up the others, and rows that describe the columns.
STATISTIC = re.compile(r"mean|average|avg|median|min(imum)?|max(imum)?|sd|se|std|st ?dev|std dev|worst|cv")
SUMMARY = re.compile(
    r"((grand|sub|column|col|overall) ?)?(totals?|sum|mean|average|avg)( (reads|counts?|all))?|library size"
    r"|(n )?(no ?feature|ambiguous|unmapped|multimapping|not aligned|too low a ?qual|alignment not unique)"
)
CLASSES = re.compile(
    r"(sample |cell )?(class(es)?|labels?|groups?|type)|tissue|condition|treatment|batch|phenotype|genotype"
    r"|(injection|run) order|t ?code|transform(ation)?|factors"
)


def rank_as_quantity(words: str) -> int:
    """Return 0 for the likeliest name of a quantity, and more for others."""
    return next((k for k, pattern in enumerate(QUANTITIES) if pattern.search(words)), len(QUANTITIES))


def quantity_in(words: str) -> str:
    """Return the quantity that a name mentions, or nothing."""
    return next((match[0] for pattern in QUANTITIES if (match := pattern.search(words))), "")
