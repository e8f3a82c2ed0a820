:- module(dualcount_shrinking,
          [shrunken_model/3, shrunken_partial_model/3, with_models/2, with_cubes/3]).
:- use_module(library(lists)).
:- use_module('../vocabulary').

/** <module> Dual model shrinking and dual blocking clauses: sections 20.5 and 20.6 */

%!  shrunken_model(+N, +State, -Model) is nondet.
%   Model is pi(I*, X), for a part I* of the trail's inputs that propagation in N refutes. The
%   first solution drops every literal that it can, the latest first. A replay proposes its own.
shrunken_model(N, State, Model) :-
    shrunken_by(propagation_refutes(N), State, Model).

%!  shrunken_partial_model(+N, +State, -Model) is nondet.
%   The same, where any search may refute N.
shrunken_partial_model(N, State, Model) :-
    shrunken_by(refutes(N), State, Model).

refutes(N, Literals) :-
    \+ satisfiable(N, Literals).

shrunken_by(Refutes, State, Model) :-
    trail(State, I),
    literals(I, Literals),
    findall(Input, ( member(Input, Literals), in([x, y], Input, State) ), Inputs),
    call(Refutes, Inputs),
    distinct(Model,
             ( shrunken(State, Inputs, Refutes, Part), projection([x], Part, State, Model) )).

shrunken(State, Inputs, Refutes, Shrunken) :-
    (   setup(proposed_model, State, Model)
    ->  subset(Model, Inputs),
        projection([y], Inputs, State, Irrelevant),
        append(Model, Irrelevant, Shrunken),
        call(Refutes, Shrunken)
    ;   shrink(Inputs, [], Refutes, Shrunken)
    ).

shrink([], Kept, _, Kept).
shrink([Literal|Others], Kept, Refutes, Shrunken) :-
    (   append(Others, Kept, Without),
        call(Refutes, Without),
        shrink(Others, Kept, Refutes, Shrunken)
    ;   shrink(Others, [Literal|Kept], Refutes, Shrunken)
    ).

%!  with_models(+State, -Cnf) is det.
%   N or M, as a CNF.
with_models(State, Cnf) :-
    found(State, found(_, Cubes)),
    with_cubes(Cubes, State, Cnf).

%!  with_cubes(+Cubes, +State, -Cnf) is det.
%   N or one of the cubes (Equation 20.10): one new variable implies N, one more implies each cube,
%   and one clause holds them all.
with_cubes(Cubes, State, [[Selector|Selectors]|Cnf]) :-
    setup(kinds, State, Kinds),
    compound_name_arity(Kinds, _, Variables),
    Selector is Variables + 1,
    clauses(dual, State, N),
    findall(New-Cube, ( nth1(Index, Cubes, Cube), New is Selector + Index ), Named),
    pairs_keys(Named, Selectors),
    findall([Negation|Clause],
            (   member(Clause, N), Negation is -Selector
            ;   member(New-Cube, Named), member(Literal, Cube), Clause = [Literal], Negation is -New
            ),
            Cnf).
