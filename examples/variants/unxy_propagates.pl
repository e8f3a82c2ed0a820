% Unsound: a unit of N is propagated, so the models that have its negation are never counted.
replace('UNXY', S0, S) :-
    unit(dual, S0, Literal, Reason),
    in([x, y], Literal, S0),
    no_conflict(primal, S0),
    no_units(primal, S0),
    propagate(Literal, dual, Reason, S0, S).
