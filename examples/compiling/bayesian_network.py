"""A Bayesian network: the grass is wet, so did it rain?

Each row of a probability table is a weighted coin, and a node copies the coin of the row that its
parents select.
"""

import dualcount

network = dualcount.parse("""
    (sprinkler = (rain ? on_if_rain : on_if_dry))
    & (wet = (rain ? (sprinkler ? wet_by_both : wet_by_rain) : sprinkler & wet_by_sprinkler))
""")
tables = {"rain": 0.2, "on_if_rain": 0.01, "on_if_dry": 0.4}
tables |= {"wet_by_both": 0.99, "wet_by_rain": 0.8, "wet_by_sprinkler": 0.9}
circuit = dualcount.compile(network, weights=tables)
print("P(wet) =", float(circuit.count(assume=["wet"])))
print("P(rain | wet) =", circuit.marginals(assume=["wet"])["rain"])
