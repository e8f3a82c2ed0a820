% Unsound from four variables: Back1 and Back0 with every condition of Figure 20.3.
% Back1 records m, but blocks only the decisions of m.
calculus(shrink).

replace('Back1', S0, S) :-
    all_assigned([x, y, s], S0),
    added_clauses(primal, blocking, S0, Earlier),
    maplist(negated, Earlier, Blocked),
    with_cubes(Blocked, S0, N),                     % N has gained the negation of each B
    shrunken_model(N, S0, Model),
    trail(S0, I),
    decisions(I, Decisions),
    intersection(Model, Decisions, Decided),
    negated(Decided, Blocking),                     % B negates the decisions of m
    negated(Model, Refutation),
    clause_level(Refutation, I, Level),
    select(Literal, Blocking, Others),
    clause_level([Literal], I, Level),              % delta(B) = delta(m)
    clause_level(Others, I, Below),
    Below + 1 =:= Level,                            % b + 1 = delta(B)
    cube_models(Model, S0, Models),
    count(Models, S0, S1),
    add_clause(primal, blocking, Blocking, S1, S2),
    assert_at(Below, Literal, Below, Blocking, S2, S).

replace('Back0', S0, S) :-
    conflicting_clause(primal, S0, Conflicting),
    trail(S0, I),
    asserting_clause(Conflicting, I, Clause, Literal, Jump),
    decisions(I, Decisions),
    negated(Decisions, Negations),
    memberchk(Literal, Negations),                  % the asserted literal negates a decision
    add_clause(primal, redundant, Clause, S0, S1),
    assert_at(Jump, Literal, Jump, Clause, S1, S).
