"""Translates what a checkpoint keeps to JSON and back. The format is in docs/formats.md."""

from __future__ import annotations

import base64
import zlib
from array import array
from typing import Any

from dualcount._long_counts.cubes import Frontier
from dualcount._long_counts.state import Guide, Progress, Residue, SavedSearch, StoredPair
from dualcount._preparation.pairs import Pair
from dualcount._preparation.problems import StoredProblem

Fields = dict[str, Any]


def search_fields(search: SavedSearch) -> Fields:
    fields: Fields = {"job": _problem_fields(search.problem), "priorities": search.priorities}
    fields |= search.frontier._asdict()
    if search.progress is not None:
        fields |= vars(search.progress)
        fields |= {"waiting": [*map(_problem_fields, search.waiting)], "done": search.done}
        fields["lemmas"] = search.lemmas
        fields["rivals"] = {name: one._asdict() for name, one in search.rivals.items()}
    return fields


def search_of(fields: Fields) -> SavedSearch:
    frontier = Frontier(fields["finished"], fields["satisfiable"], fields["cubes"])
    if fields["job"]["engine"] != "components":
        return SavedSearch(_pair_of(fields["job"]), frontier, fields["priorities"])
    guide = Guide(*fields["guide"]) if fields["guide"] else None
    progress = Progress(
        fields["round"], guide, Residue(*fields["residue"]), fields.get("simplified", 0)
    )
    problem, *waiting = map(_problem_of, [fields["job"], *fields["waiting"]])
    rivals = {name: Frontier(**one) for name, one in fields.get("rivals", {}).items()}
    lemmas = fields.get("lemmas", array("i"))
    priorities, done = fields["priorities"], fields["done"]
    return SavedSearch(problem, frontier, priorities, progress, waiting, done, rivals, lemmas)


def _problem_fields(problem: StoredProblem | StoredPair) -> Fields:
    fields: Fields
    if isinstance(problem, StoredPair):
        fields = problem.pair._asdict() | {"engine": problem.method, "flags": dict(problem.flags)}
    else:
        fields = problem._asdict() | {"engine": "components"}
    return fields | {"weights": [[key, *pair] for key, pair in fields["weights"].items()]}


def _problem_of(fields: Fields) -> StoredProblem:
    rest = fields["factors"], fields["doublings"], bytes(fields.get("phases", ()))
    return StoredProblem(fields["clauses"], bytes(fields["roles"]), _weights_of(fields), *rest)


def _pair_of(fields: Fields) -> StoredPair:
    clauses = fields["primal"], fields["dual"]
    pair = Pair(bytes(fields["kinds"]), *clauses, _weights_of(fields), fields["factor"])
    return StoredPair(pair, fields["engine"], fields["flags"])


def _weights_of(fields: Fields) -> dict[int, tuple[int, int]]:
    return {variable: (if_true, if_false) for variable, if_true, if_false in fields["weights"]}


def packed(value: Any) -> Any:
    """In JSON's own types: Python neither writes nor reads long decimal integers."""
    if isinstance(value, dict):
        return {key: packed(item) for key, item in value.items()}
    if isinstance(value, list | tuple | bytes):
        return [packed(item) for item in value]
    if isinstance(value, array):
        return {"int32": base64.b64encode(zlib.compress(value.tobytes(), 1)).decode()}
    return {"hex": hex(value)} if isinstance(value, int) and abs(value) >= 2**53 else value


def unpacked(value: dict[str, Any]) -> Any:
    if "int32" in value:
        return array("i", zlib.decompress(base64.b64decode(value["int32"])))
    return int(value["hex"], 16) if "hex" in value else value
