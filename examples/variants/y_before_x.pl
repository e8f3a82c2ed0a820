% Unsound (Example 12.1): irrelevant variables may be decided while relevant ones are unassigned.
replace('DYS', S0, S) :-
    no_conflict(primal, S0),
    no_conflict(dual, S0),
    no_units(primal, S0),
    no_units(dual, S0),
    unassigned([y, s], S0, Literal),
    decide(Literal, S0, S).
