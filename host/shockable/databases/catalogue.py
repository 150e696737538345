"""Each public database, described once: its name, credit, download and kind of labels."""

from dataclasses import dataclass

from shockable.databases import cardially, chapman, cinc2017
from shockable.databases.short_strips import ShortStrips

_ODC = "from PhysioNet under the Open Data Commons Attribution License"
_CC_BY = "from PhysioNet under CC BY 4.0"


@dataclass(frozen=True)
class Download:
    """What to take from a PhysioNet project. No name that fits a pattern can leave the folder."""

    project: str
    files: str = r"[\w-]+\.(hea|dat|atr)"
    prefix: str = ""
    """A pattern for the folders on the server that the copy does without."""
    archive: str | None = None
    """A ZIP file that holds the same files, and is taken in their place if the server has it."""


@dataclass(frozen=True)
class Database:
    name: str
    credit: str
    terms: str
    source: Download | str
    """How `fetch` gets it, or else where a user does."""
    short_strips: ShortStrips | None = None
    """For a set of many patients. A Holter database has annotation files and folds.csv."""
    caveat: str | None = None
    """What a reader of its figures must know."""


DATABASES = {
    each.name: each
    for each in (
        Database(
            "cudb",
            "the Creighton University Ventricular Tachyarrhythmia Database (Nolle et al. 1986)",
            _ODC,
            Download("cudb"),
            caveat="CUDB leaves VT unmarked in cu05, cu13 and cu27, so a shock there counts as "
            "false. In cu20 and cu30, some marked fibrillation may be chest compressions.",
        ),
        Database(
            "vfdb",
            "the MIT-BIH Malignant Ventricular Ectopy Database (Greenwald 1986)",
            _ODC,
            Download("vfdb"),
            caveat="In VFDB, some marked VT resembles fibrillation. Its records are grouped into "
            "patients by the shape of their beats; those groups are model-labelled.",
        ),
        Database(
            "mitdb",
            "the MIT-BIH Arrhythmia Database (Moody and Mark 2001)",
            _ODC,
            Download("mitdb"),
        ),
        Database(
            "nstdb",
            "the MIT-BIH Noise Stress Test Database (Moody, Muldrow and Mark 1984)",
            _ODC,
            # The rest is MITDB with this noise added, which would bring those patients in twice.
            Download("nstdb", r"(bw|em|ma)\.(hea|dat)"),
        ),
        Database(
            "cardially",
            "Cardially, fibrillation outside hospital (Benini et al., Data in Brief 34:106635)",
            "from Mendeley Data under the licence given there",
            "Mendeley Data, https://doi.org/10.17632/wpr5nzyn2z.1",
            cardially.SHORT_STRIPS,
            caveat="An AED advised a shock on every cardially record, so fibrillation that AEDs "
            "miss is absent. It was digitised from print, and each record counts as a patient.",
        ),
        Database(
            "graz",
            "three resuscitations as defibrillators exported them (Kern, Orlob, Holler and Hackl)",
            "from the vitabel project under the MIT licence",
            "the example data of https://github.com/UniGrazMath/vitabel at commit 51033b02",
        ),
        Database(
            "chapman",
            "the Chapman-Shaoxing and Ningbo 12-lead ECG database (Zheng, Guo and Chu 2022)",
            _CC_BY,
            Download("ecg-arrhythmia", r"WFDBRecords/\d+/\d+/JS\d+\.(hea|mat)"),
            chapman.SHORT_STRIPS,
        ),
        Database(
            "cinc2017",
            "the single-lead ECGs of the 2017 PhysioNet/CinC Challenge (Clifford et al. 2017)",
            _ODC,
            Download(
                "challenge-2017",
                r"A\d+\.(hea|mat)|REFERENCE\.csv",
                prefix=r"(training(2017)?/(A\d\d/(?=A\d))?)?",
                archive="training2017.zip",
            ),
            cinc2017.SHORT_STRIPS,
            caveat="A few cinc2017 records labelled O hold a regular tachycardia near or over 180 "
            "a minute, and a shock there counts as false. Each record counts as a patient.",
        ),
    )
}

NAMES = tuple(DATABASES)
HOLTER_DATABASES = ("cudb", "vfdb", "mitdb")
"""Long recordings with rhythm annotations."""
SHORT_STRIP_SETS = {
    name: each.short_strips for name, each in DATABASES.items() if each.short_strips
}
TRAINING_DATABASES = (*HOLTER_DATABASES, *SHORT_STRIP_SETS)


def reserved_name(database: str) -> str:
    """What a set's reserved half is called wherever figures go by database."""
    return f"{database}-reserved"


def public_database(name: str) -> Database | None:
    """The database that a row of figures belongs to; None for the user's own records."""
    return next((d for d in DATABASES.values() if name in (d.name, reserved_name(d.name))), None)


def how_to_get(name: str) -> str:
    source = DATABASES[name].source
    if isinstance(source, Download):
        return f"run `shockable fetch {name}`"
    return f"download it from {source} and unpack it into a folder called {name}"
