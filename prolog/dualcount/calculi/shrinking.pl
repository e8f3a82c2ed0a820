:- module(dualcount_shrinking, [shrunken_model/3, with_models/2]).
:- use_module(library(lists)).
:- use_module('../vocabulary').

/** <module> Dual model shrinking and dual blocking clauses: sections 20.5 and 20.6 */

%!  shrunken_model(+N, +State, -Model) is nondet.
%   Model is pi(I*, X), for a part I* of the trail's inputs that propagation in N refutes. The
%   first solution drops every literal that it can, the latest first. A replay proposes its own.
shrunken_model(N, State, Model) :-
    trail(State, I),
    literals(I, Literals),
    findall(Input, ( member(Input, Literals), in([x, y], Input, State) ), Inputs),
    propagation_refutes(N, Inputs),
    distinct(Model, ( shrunken(State, Inputs, N, Part), projection([x], Part, State, Model) )).

shrunken(State, Inputs, N, Shrunken) :-
    (   setup(proposed_model, State, Model)
    ->  subset(Model, Inputs),
        projection([y], Inputs, State, Irrelevant),
        append(Model, Irrelevant, Shrunken),
        propagation_refutes(N, Shrunken)
    ;   shrink(Inputs, [], N, Shrunken)
    ).

shrink([], Kept, _, Kept).
shrink([Literal|Others], Kept, N, Shrunken) :-
    (   append(Others, Kept, Without),
        propagation_refutes(N, Without),
        shrink(Others, Kept, N, Shrunken)
    ;   shrink(Others, [Literal|Kept], N, Shrunken)
    ).

%!  with_models(+State, -Cnf) is det.
%   N or M, as a CNF (Equation 20.10): one new variable implies N, one more implies each cube,
%   and one clause holds them all.
with_models(State, [[Selector|Selectors]|Cnf]) :-
    setup(kinds, State, Kinds),
    compound_name_arity(Kinds, _, Variables),
    Selector is Variables + 1,
    clauses(dual, State, N),
    found(State, found(_, Cubes)),
    findall(New-Cube, ( nth1(Index, Cubes, Cube), New is Selector + Index ), Named),
    pairs_keys(Named, Selectors),
    findall([Negation|Clause],
            (   member(Clause, N), Negation is -Selector
            ;   member(New-Cube, Named), member(Literal, Cube), Clause = [Literal], Negation is -New
            ),
            Cnf).
