"""A product line: how many cars can be ordered, which options are dead, and a random valid car."""

import dualcount

cars = dualcount.compile(
    dualcount.parse("""
        (electric ^ petrol) & (manual ^ automatic) & (electric -> automatic)
        & (towbar -> petrol) & !(sunroof & roofrack)
        & (camper -> towbar & electric)
    """)
)
print("configurations:", cars.count())
print("with a towbar:", cars.count(assume=["towbar"]))
print("dead:", *[cars.names[option] for option, share in cars.marginals().items() if share == 0])
print("a random car:", *[cars.names[literal] for literal in cars.sample()[0] if literal > 0])
