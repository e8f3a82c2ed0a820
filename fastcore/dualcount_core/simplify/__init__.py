"""Simplifications, one to a file. Each changes a Problem and keeps its count.

All have one precondition: the problem is not marked unsatisfiable and is *compact*, so that no
clause is empty and every variable is in one. They restore that before they return, wherever their
budget runs out, and may therefore run in any order. Nothing else carries over between them. In
particular any of them may leave unit clauses, and one that cannot take those propagates them first.
"""
