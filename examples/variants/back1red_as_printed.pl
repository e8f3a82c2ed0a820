% Sound: Back1red and Back0red with every condition of Figure 20.6. docs/calculi.md says why.
calculus('shrink-redundant').

replace('Back1red', S0, S) :-
    all_assigned([x, y, s], S0),
    clauses(dual, S0, N),
    shrunken_model(N, S0, Model),
    trail(S0, I),
    decisions(I, Decisions),
    intersection(Model, Decisions, Decided),
    negated(Decided, Reason),                       % B negates the decisions of m
    negated(Model, Refutation),
    clause_level(Refutation, I, Level),
    select(Literal, Reason, Others),
    clause_level([Literal], I, Level),              % delta(B) = delta(m)
    clause_level(Others, I, Below),
    Below + 1 =:= Level,                            % b + 1 = delta(B)
    cube_models(Model, S0, Models),
    count(Models, S0, S1),
    assert_at(Below, Literal, Below, Reason, S1, S).

% B need not follow from P and not M, and so nor need a resolvent. The negated decisions always do.
replace('Back0red', S0, S) :-
    conflicting_clause(primal, S0, Conflicting),
    trail(S0, I),
    clause_level(Conflicting, I, Level),
    up_to_level(Level, I, Kept),
    decisions(Kept, [Decision|Earlier]),
    Literal is -Decision,
    distinct(Clause, ( asserting_clause(Conflicting, I, Clause, Literal, _)
                     ; negated([Decision|Earlier], Negations), clause_set(Negations, Clause)
                     )),
    clauses(primal, S0, P),
    refutations(S0, R),
    append(P, R, Both),
    entails(Both, Clause),                          % P and not M entail D
    selectchk(Literal, Clause, Others),
    clause_level(Others, I, Jump),
    add_clause(primal, redundant, Clause, S0, S1),
    assert_at(Jump, Literal, Jump, Clause, S1, S).
