"""UVL, against brute force."""

import random
from itertools import product
from pathlib import Path

import dualcount
import pytest

ROOT = Path(__file__).parents[1]
BIKE = (ROOT / "examples" / "bike.uvl").read_text()
GROUPS = {
    "optional": lambda chosen, size: True,
    "mandatory": lambda chosen, size: chosen == size,
    "or": lambda chosen, size: chosen >= 1,
    "alternative": lambda chosen, size: chosen == 1,
    "[2]": lambda chosen, size: chosen == 2,
    "[1..2]": lambda chosen, size: 1 <= chosen <= 2,
    "[2..*]": lambda chosen, size: chosen >= 2,
}
CONSTRAINTS = {
    "{} => {} | !{}": lambda a, b, c: not a or b or not c,
    "{} | {} & {}": lambda a, b, c: a or (b and c),
    "!({} <=> {} => {})": lambda a, b, c: a != (not b or c),
    "{} => {} => {}": lambda a, b, c: (a and not b) or c,
}


@pytest.fixture
def load(tmp_path):
    def read(text):
        (tmp_path / "model.uvl").write_text(text)
        return dualcount.load(tmp_path / "model.uvl")

    return read


def grow(rng, lines, groups, features, depth):
    own = len(features)
    features.append(f"F{own}")
    lines.append("\t" * depth + f"F{own}")
    while len(features) < 8 and rng.random() < 0.9 / depth**0.5:
        lines.append("\t" * (depth + 1) + (kind := rng.choice(list(GROUPS))))
        children = [grow(rng, lines, groups, features, depth + 2) for _ in range(rng.randint(1, 3))]
        groups.append((own, kind, children))
    return own


def is_valid(row, groups, constraints):
    for parent, kind, children in groups:
        chosen = sum(row[child] for child in children)
        if not (GROUPS[kind](chosen, len(children)) if row[parent] else chosen == 0):
            return False
    return row[0] and all(CONSTRAINTS[text](*(row[i] for i in own)) for text, own in constraints)


def test_random_models(load):
    rng = random.Random(1)
    counts = set()
    for _ in range(200):
        lines, groups, features = ["features"], [], []
        grow(rng, lines, groups, features, 1)
        constraints = [
            (rng.choice(list(CONSTRAINTS)), rng.choices(range(len(features)), k=3))
            for _ in range(rng.randint(0, 2))
        ]
        lines.append("constraints")
        lines += ["\t" + text.format(*(features[i] for i in own)) for text, own in constraints]
        rows = product([False, True], repeat=len(features))
        counts.add(right := sum(is_valid(row, groups, constraints) for row in rows))
        assert dualcount.count(load("\n".join(lines))) == right
    assert len(counts) > 15


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [
        ("    ", "\t", 17),
        ("namespace Bicycles\n\nfeatures\n    ", "features /* a */\n// R&D\n    /* b */ ", 17),
        ("\n", "  // a remark\r\n", 17),
        ("namespace Bicycles", "include\n    Boolean.group-cardinality\n/* a\n note */", 17),
        ("    Bell\n", "    Boolean \"Bell\" {url 'http://x', sizes [1, 2], a {b 1.5}}\n", 17),
        ("Motor => Lights", "(Motor\n=>\n Lights)", 17),
        ("{watts 250}", "{watts 250, constraint Motor => Bell}", 14),
        ("{watts 250}", "{constraints [!Motor,\n Bell]}", 7),
    ],
)
def test_spellings(load, old, new, count):
    assert old in BIKE
    assert dualcount.count(load(BIKE.replace(old, new))) == count


def test_features_go_by_name(load):
    assert dualcount.count(load(BIKE), assume=["Child seat"], project=["Motor", "Bell"]) == 3


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("    Bell\n", "    Integer Bell\n", 17, "Type level"),
        ("    Bell\n", "    Bell cardinality [1..2]\n", 17, "feature cardinality"),
        ("Motor => Lights", "Motor.watts > 100", 20, "Arithmetic level"),
        ("namespace Bicycles", "imports\n    parts as p", 3, "imports"),
        ("Motor => Lights", "Motor => Light", 20, "'Light', which is no feature"),
        ("Motor => Lights", "Motor =>", 20, "ends where"),
        ("Motor => Lights", "Motor Lights", 20, "expected one of"),
        ("Motor => Lights", "(Motor", 20, "never closed"),
        ("    Bell\n", "    Basket\n", 17, "declared twice"),
        ("    Bell\n", "    Big Bell\n", 17, "needs quotes"),
        ("            Bell\n", "", 16, "no features"),
        ("        optional", "      optional", 16, "indentation"),
        ("        optional", "    Other", 16, "second root"),
        ("optional", "Optional", 16, "expected mandatory"),
        ("[0..2]", "[2..1]", 12, "empty"),
        ("    Motor => Lights", "Motor => Lights", 20, "expected a section"),
    ],
)
def test_bad_models(load, old, new, line, cause):
    with pytest.raises(dualcount.InputError, match=cause) as error:
        load(BIKE.replace(old, new))
    assert error.value.line == line
