:- module(dualcount_chrono_ddnnf, []).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../vocabulary').
:- use_module(chrono, []).

/** <module> Compilation to d-DNNF by chronological CDCL, after Moehle's talk of 2025

The search is that of Figure 16.3. Each cube that it finds joins a circuit, where it shares the
literals that begin it with earlier cubes. The talk shows the result, but gives no rules.

A circuit is `true`, or a list of Literal-Circuit: the disjunction of those conjunctions.
*/

%!  field(?Name, +S0, -Value) is nondet.
field(circuit, _, []).

%!  rule(?Name, +S0, -S) is nondet.

%   EndTrue: a model, and no decision left. Its cube completes the circuit.
rule('EndTrue', S0, S) :-
    satisfied(primal, S0),
    trail(S0, I),
    decisions(I, []),
    record(I, S0, S1),
    model(S0, Models),
    count(Models, S1, S2),
    finish(S2, S).

rule('EndFalse', S0, S) :- dualcount_chrono:rule('EndFalse', S0, S).

%   BackTrue: a model. Its cube joins the circuit, and the last decision is flipped.
rule('BackTrue', S0, S) :-
    trail(S0, I),
    dualcount_chrono:rule('BackTrue', S0, S1),
    record(I, S1, S).

rule('BackFalse', S0, S) :- dualcount_chrono:rule('BackFalse', S0, S).
rule('Unit', S0, S) :- dualcount_chrono:rule('Unit', S0, S).
rule('Decide', S0, S) :- dualcount_chrono:rule('Decide', S0, S).

record(I, S0, S) :-
    literals(I, Latest),
    reverse(Latest, Cube),
    value_of(circuit, S0, Circuit0),
    with_cube(Cube, Circuit0, Circuit),
    set_value(circuit, Circuit, S0, S).

with_cube([], _, true).
with_cube([Literal|Cube], Circuit0, Circuit) :-
    (   selectchk(Literal-Below0, Circuit0, Literal-Below, Circuit)
    ->  with_cube(Cube, Below0, Below)
    ;   with_cube(Cube, [], Below),
        append(Circuit0, [Literal-Below], Circuit)
    ).

path(true, []).
path(Circuit, [Literal|Cube]) :-
    is_list(Circuit),
    member(Literal-Below, Circuit),
    path(Below, Cube).

%!  invariant(?Name, +State) is nondet.

%   No conjunction has a variable on both sides.
invariant(decomposable, State) :-
    value_of(circuit, State, Circuit),
    forall(path(Circuit, Cube), ( maplist(variable, Cube, Variables), is_set(Variables) )).
%   The disjuncts contradict each other, so one pass of sums and products gives the count of M.
invariant(circuit_counts, State) :-
    value_of(circuit, State, Circuit),
    setup(x, State, X),
    weight(Circuit, X, State, Weight),
    found(State, found(Count, _)),
    ( enabled(count, State) -> Weight =:= Count ; true ),
    forall(assignment(X, Row), \+ call_nth(( path(Circuit, Cube), subset(Cube, Row) ), 2)).

weight(true, Free, State, Weight) :-
    !,
    weight_over(Free, [], State, Weight).
weight(Circuit, Free, State, Weight) :-
    aggregate_all(sum(Own * Rest),
                  ( member(Literal-Below, Circuit), variable(Literal, Variable),
                    selectchk(Variable, Free, Others),
                    weight_over([Variable], [Literal], State, Own),
                    weight(Below, Others, State, Rest) ),
                  Weight).

%!  column(?Title, +State, -Text) is nondet.
column('d-DNNF', State, Text) :-
    value_of(circuit, State, Circuit),
    circuit_text(Circuit, Text).

circuit_text(true, 1) :- !.
circuit_text([], 0) :- !.
circuit_text([Literal-Below|Others], [literal(Literal), Conjunct, Disjunct]) :-
    circuit_text(Below, Inner),
    (   Below == true
    ->  Conjunct = []
    ;   Below = [_]
    ->  Conjunct = [" & ", Inner]
    ;   Conjunct = [" & (", Inner, ")"]
    ),
    ( Others == [] -> Disjunct = [] ; circuit_text(Others, Later), Disjunct = [" | ", Later] ).
