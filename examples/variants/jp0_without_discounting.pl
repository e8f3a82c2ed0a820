% Unsound: the models that a jump leaves behind stay counted, and are found again.
replace('JP0', S0, S) :-
    conflicting_clause(primal, S0, Conflicting),
    trail(S0, I),
    learned_clause(primal, Conflicting, I, Clause),
    at_choice(I, Before, _),
    unit_under(Clause, Before, Literal),
    backtrack(Before, S0, S1),
    add_clause(primal, redundant, Clause, S1, S2),
    propagate(Literal, primal, Clause, S2, S).
