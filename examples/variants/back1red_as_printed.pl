% Unsound: Back1red as Figure 20.6 prints it, with only the decisions of m in the reason B.
calculus('shrink-redundant').

replace('Back1red', S0, S) :-
    all_assigned([x, y, s], S0),
    clauses(dual, S0, N),
    shrunken_model(N, S0, Model),
    trail(S0, I),
    decisions(I, Decisions),
    intersection(Model, Decisions, Decided),
    negated(Decided, Reason),
    negated(Model, Refutation),
    clause_level(Refutation, I, Level),
    once(asserting_clause(Reason, I, Reason, Literal, Below)),
    clause_level(Reason, I, Level),
    cube_models(Model, S0, Models),
    count(Models, S0, S1),
    assert_at(Below, Literal, Below, Reason, S1, S).
