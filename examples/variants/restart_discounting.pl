% Counts rightly if it ends: a restart takes back the models that it will find again.
add('Restart', S0, S) :-
    trail(S0, I),
    decisions(I, [_|_]),
    flipped_models(I, Models),
    discount(Models, S0, S1),
    backtrack([], S1, S).
