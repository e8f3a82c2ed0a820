% Sound up to the checker's bound: an answer to the open question of section 12.5.
%
% A relevant unit of N is assigned at once, as a flipped decision that carries the models of its
% negation, so that JP0 can discount them. An irrelevant unit shows that the whole trail is a
% projected model; UNXY still handles that.
add('UPN', S0, S) :-
    unit(dual, S0, Literal, _),
    in([x], Literal, S0),
    no_conflict(primal, S0),
    no_units(primal, S0),
    trail(S0, I),
    literals(I, Literals),
    Negation is -Literal,
    cube_models([Negation|Literals], S0, Models),
    count(Models, S0, S1),
    flip(I, Negation, flipped(Models), S1, S).

replace('UNXY', S0, S) :-
    unit(dual, S0, Literal, _),
    in([y], Literal, S0),
    no_conflict(primal, S0),
    no_units(primal, S0),
    Negation is -Literal,
    decide(Negation, S0, S).
