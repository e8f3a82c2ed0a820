% Unsound: Back1 as Figure 20.3 prints it. It records m, but blocks only the decisions of m.
calculus(shrink).

replace('Back1', S0, S) :-
    all_assigned([x, y, s], S0),
    with_models(S0, N),
    shrunken_model(N, S0, Model),
    block_decisions(Model, Blocking, Literal, Below, S0, S1),
    add_clause(primal, blocking, Blocking, S1, S2),
    assert_at(Below, Literal, Below, Blocking, S2, S).

% B negates the decisions of m, delta(B) = delta(m), and b is the second highest level in B.
block_decisions(Model, Blocking, Literal, Below, S0, S) :-
    trail(S0, I),
    decisions(I, Decisions),
    intersection(Model, Decisions, Decided),
    negated(Decided, Blocking),
    negated(Model, Refutation),
    clause_level(Refutation, I, Level),
    select(Literal, Blocking, Others),
    clause_level([Literal], I, Level),
    clause_level(Others, I, Below),
    cube_models(Model, S0, Models),
    count(Models, S0, S).
