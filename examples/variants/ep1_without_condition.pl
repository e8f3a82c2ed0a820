% Unsound: the search ends at a model although relevant decisions are still open.
replace('EP1', S0, S) :-
    satisfied(primal, S0),
    model(S0, Models),
    count(Models, S0, S1),
    finish(S1, S).
