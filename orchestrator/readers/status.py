"""Whether each run was sound, from the words that its file has for that."""

import re

import pandas as pd

from orchestrator.phrases import listed
from orchestrator.readers.reading import Reading
from orchestrator.readers.table import Table

_SOUND = re.compile(
    r"|ok(ay)?|good|valid|true|yes|pass(ed)?|done|finished|completed?|succe(ss(ful)?|eded)|optimal|feasible|"
    r"(not|un)?(converged|solved)|stagnat(ed|ion)|(target|budget|max\w+)(not)?(reached|hit|exhausted|used)?"
)
_FAILED = re.compile(
    r"fail\w*|\w*(error|exception)\w*|crash\w*|timed?out\w*|killed|abort\w*|oom|outofmemory|cancell?ed|diverged|nan|"
    r"invalid|interrupted|incomplete|segfault"
)
_TRUTHS = dict.fromkeys(("true", "yes", "y", "t", "1", "1.0", "feasible", "wahr", "vrai", "verdadero"), 1.0)
_TRUTHS |= dict.fromkeys(("false", "no", "n", "f", "0", "0.0", "infeasible", "falsch", "faux", "falso"), 0.0)
OK, FAILED, INFEASIBLE = "ok", "failed", "infeasible"


def _key(text: str) -> str:
    return re.sub(r"[^\w-]|_|(?<=\w)-", "", text.casefold())


def _meaning(word: str, reading: Reading) -> str | None:
    key = _key(word)
    for meaning, given in ((OK, reading.ok), (FAILED, reading.failed)):
        if key in map(_key, given):
            return meaning
    if key == INFEASIBLE:
        return INFEASIBLE
    return OK if _SOUND.fullmatch(key) else FAILED if _FAILED.fullmatch(key) else None


def statuses(table: Table, reading: Reading) -> pd.Series:
    words = table["status"]
    meanings = {word: _meaning(word, reading) for word in words.unique()}
    if strange := [word for word, meaning in meanings.items() if meaning is None]:
        heading = table.roles["status"]
        raise table.fault(
            int((words == strange[0]).argmax()),
            f"{heading} has the unknown {listed(map(repr, strange))}. Say what that means with ok= or failed=, as in "
            f"'failed={strange[0]}', or give columns.ignore={heading}.",
        )
    return words.map(meanings)


def truths(table: Table, role: str) -> pd.Series:
    """1, 0, or NaN for an empty cell or any other word."""
    return table[role].str.lower().map(_TRUTHS).astype(float)
