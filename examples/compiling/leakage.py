"""Information leakage: how many bits of a secret can one run of a program give away?

At most the logarithm of the number of outputs it can have, which is a count projected on them.
The program is `out = secret & (secret >> 1)`, on eight bits.
"""

import math

import dualcount

program = dualcount.parse(" & ".join(f"(out{i} = secret{i} & secret{i + 1})" for i in range(7)))
outputs = dualcount.compile(program, project=[f"out{i}" for i in range(7)])
print(f"{outputs.count()} outputs: at most {math.log2(outputs.count()):.2f} of 8 bits leak")
