"""Feeds a reader damaged files: only answers and clear errors may come out.

python tests/fuzzing.py READER SECONDS [SEED]
"""

import gzip
import itertools
import lzma
import random
import sys
import time
import warnings
from collections import Counter
from pathlib import Path

import dualcount

ROOT = Path(__file__).parents[1]
SAMPLES = {
    "dimacs": [path.read_bytes() for path in sorted(ROOT.glob("tests/cases/**/*.cnf"))],
    "formula": [
        b"-- a comment\n(a | b & !c) -> (d ^ a ? b : c) = e",
        "not a and (b ∨ ¬größe ⊕ 1) <-> (x1 x2 != 0) || ~y".encode(),
        b"((((a => b) <= c) xor d) && (e == f))\n(g <- h)",
    ],
    "aiger": [
        b"aag 7 3 0 1 4\n2\n4\n6\n15\n8 2 4\n10 3 5\n12 9 11\n14 12 7\ni0 a\ni1 b\no0 f\nc\nnote\n",
        b"aig 7 3 0 1 4\n15\n\x04\x02\x05\x02\x01\x02\x02\x05i0 a\no0 f\n",
        b"aag 3 2 0 0 1 1\n2\n4\n6\n6 2 5\n",
    ],
}
WORDS = [
    *b"0 -0 1 -1 2147483647 -2147483648 4294967296 99999999999999999999 1e99999 1/0 nan".split(),
    *b"p cnf c t show weight x w vp % aag aig ( ) ! ? : -> <-> -- & | ^ =".split(),
    *(b"\n", b"\r", b"\t", b"\0", b"\x1a", b"\x80", b"\xff\xfe", b"\xef\xbb\xbf", b"\xe2\x88"),
]


def damaged(rng, samples):
    data = bytearray(rng.choice(samples)[:2000])
    for _ in range(rng.choice([1, 1, 1, 2, 3, 8])):
        start = rng.randint(0, len(data))
        end = start + rng.choice([0, 1, 1, 2, 10])
        other = rng.choice(samples)
        cut = rng.randint(0, len(other))
        options = [b"", rng.randbytes(1), rng.choice(WORDS), b" " + rng.choice(WORDS) + b" "]
        data[start:end] = rng.choice([*options, other[cut : cut + 20], b"%d" % rng.randint(0, 20)])
    if rng.random() < 0.03:
        data = bytearray(rng.choice([gzip.compress, lzma.compress])(data))
        data[rng.randrange(len(data))] ^= rng.choice([0, 1, 128])
    return bytes(data[: rng.randint(0, len(data))] if rng.random() < 0.1 else data)


def fuzz(reader, seed, goes_on):
    rng = random.Random(seed)
    outcomes = Counter()
    for _ in itertools.takewhile(goes_on, itertools.count()):
        data = damaged(rng, SAMPLES[reader])
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", dualcount.InputWarning)
                formula = dualcount.parse(data, lenient=rng.random() < 0.5)
                if formula.variables < 1000:
                    dualcount.count(formula, timeout=1)
            outcomes["answers"] += 1
        except dualcount.LimitReached:
            outcomes["limits"] += 1
        except dualcount.InputError as error:
            assert error.cause and error.source, data
            outcomes["errors"] += 1
        except BaseException as error:
            raise AssertionError(data) from error
    return outcomes


if __name__ == "__main__":
    end = time.process_time() + float(sys.argv[2])
    print(dict(fuzz(sys.argv[1], "".join(sys.argv[3:]), lambda _: time.process_time() < end)))
