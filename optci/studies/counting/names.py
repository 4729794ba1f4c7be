"""The names of columns and labels that `batch` knows, as plain data."""

PAIR_CELLS = ("both", "first_only", "second_only", "neither")
TIMES = ("x_time", "y_time")
COUNT_ROLES = ("x", "n", "y", "m", "x_failures", "y_failures", *PAIR_CELLS, *TIMES)

USUAL_NAMES = [
    dict(zip(roles, names.split(), strict=True))
    for roles, spellings in {
        ("x", "n", "y", "m"): (
            "ai n1i ci n2i",
            "event.e n.e event.c n.c",
            "event_e n_e event_c n_c",
            "x1 n1 x2 n2",
            "events1 total1 events2 total2",
            "event1 n1 event2 n2",
            "r1 n1 r2 n2",
        ),
        ("x", "x_failures", "y", "y_failures"): ("ai bi ci di", "tpos tneg cpos cneg"),
        ("x", "n"): ("xi ni", "events total", "events n", "event n"),
        ("x", "x_time", "y", "y_time"): (
            "x1i t1i x2i t2i",
            "event.e time.e event.c time.c",
            "events1 time1 events2 time2",
        ),
        ("x", "x_time"): ("xi ti", "events time", "event time"),
    }.items()
    for names in spellings
]
"""The column for each role in meta-analysis and trial files. Case, spaces, _ and - do not count."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Labels, in lower case.

YES, NO = _words("y yes 1 true t"), _words("n no 0 false f")
SYNONYMS = (_words("y yes"), _words("n no"))
"""These mean the same even in a column that has other values too."""
MISSING = _words(". - ? na n/a #n/a <na> nan null missing unknown unk") | {""}
CONTROLS = _words("placebo pbo control ctrl standard sham 0 false no") | {"usual care"}
"""An arm with just this label is group 2."""
CONTROL_WORDS = _words(
    "placebo pbo control controls ctrl sham comparator vehicle untreated usual standard soc"
)
"""An arm with one of these words in its label is probably meant to be group 2."""
TOTAL_LABELS = _words("total totals subtotal subtotals sub-total sum gesamt summe totale totaal")
SUM_LABELS = TOTAL_LABELS | _words("all overall pooled combined both whole entire aggregate")
"""Labels with these words may be ordinary ones too, so their rows must also add up."""
WHOLE_LABELS = _words("total totals gesamt totale totaal all overall whole entire")
WHOLE_FILLERS = _words(
    "grand patients subjects participants population cohort sample study trial sites centres"
)
"""With one of `WHOLE_LABELS` and nothing else, these words name everyone."""
NEGATIVES = _words("0 neg negative nil none")
NO_EVENT = _words(". - na n/a <na> nan null none nil") | {
    "",
    *(f"no {what}" for what in ("ae", "aes", "event", "events", "adverse event", "adverse events")),
}
"""In place of a term, these say that there was no event."""
ASSESSED_WORDS = _words("n evaluable evaluated assessed analysed analyzed")
HEAD_COUNT = _words("n no number of subjects patients participants")

# Words in the names of columns, in lower case.

ID_NAMES = ("usubjid", "subjid", "id", "pid", "ptid", "mrn", "uid", "uuid")
ID_ENDINGS = _words("id no nr num number code")
SUBJECT_WORDS = _words(
    "subject subj patient participant person respondent user visitor customer student animal "
    "item question pair"
)
RECORD_WORDS = _words(
    "pat pt record case sample specimen child mouse task example prompt problem screening screen "
    "randomisation randomization rand enrolment enrollment"
)
"""With one of `ID_ENDINGS`, these name an id too."""
DOUBTFUL_IDS = _words("case name studyid studyno studynumber")
"""These name a subject in some files, and a study or a flag in others."""
CLUSTER_WORDS = _words(
    "study trial site centre center clinic hospital country region visit arm group treatment "
    "variant experiment test stratum block cluster batch school class model doctor"
)
PLANNED_WORDS = _words(
    "study trial site centre center clinic hospital country region stratum strata block batch "
    "cohort sex gender age"
)
"""Such a column divides the subjects, so equal totals under it are no sign of the same ones."""
OCCURRENCE_NAMES = _words("aeyn aeoccur ceoccur occur occurred anyae hadae ae event anyevent")
TERM_WORDS = _words("aeterm aedecod aebodsys aesoc term adverse")
"""Such a column marks a file of events."""
FREQUENCY_NAMES = _words("freq frequency count counts n nobs")
FREQUENCY_WORDS = FREQUENCY_NAMES | _words("number total cases patients subjects pairs weight")
PERCENT_WORDS = _words("% percent percentage percentages pct perc prop proportion rate")
EPISODE_WORDS = _words("e events episodes")
