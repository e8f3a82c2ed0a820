:- module(dualcount_faults,
          [truth_table/2, result_fault/4, fault_step/3, verdict/2, is_decisive/1, is_graver/2]).
:- use_module(library(lists)).
:- use_module('../invariants').
:- use_module('../result').
:- use_module('../strategy').
:- use_module('../vocabulary').

/** <module> Holds a result to the truth table, and finds the step at which it went wrong

A fault is non_model(Row), twice(Row), lost(Row), `miscount`, invariant(Name), `stuck`, `cycle`
or `endless`. A row is an assignment to X. Its finding says what is wrong for it: the `count`, only
the `cubes`, `progress`, `termination` or an `invariant`.
*/

%!  verdict(?Finding, ?Verdict) is nondet.
%   The gravest comes first.
verdict(count,       unsound).
verdict(progress,    stuck).
verdict(cubes,       'wrong-cubes').
verdict(termination, diverges).
verdict(invariant,   'broken-invariant').

%!  is_decisive(+Outcome) is semidet.
%   After any other, the search goes on for a graver one.
is_decisive(fault(Finding, _, _)) :-
    memberchk(Finding, [count, progress]).

%!  is_graver(+Outcome, +Other) is semidet.
%   An outcome is `sound`, `exhausted` (the budget ran out) or fault(Finding, Fault, Choices).
is_graver(Outcome, Other) :-
    rank(Outcome, Rank),
    rank(Other, OtherRank),
    Rank < OtherRank.

rank(Outcome, Rank) :-
    findall(fault(Finding, _, _), verdict(Finding, _), Faults),
    append(Faults, [exhausted, sound], Order),
    once(nth0(Rank, Order, Outcome)).

%!  truth_table(+State, -Table) is det.
%   Pairs Row-Truth, where Truth is 1 for a projected model of the given P and otherwise 0.
truth_table(State, Table) :-
    setup(x, State, X),
    setup(p, State, P),
    findall(Row-Truth, ( assignment(X, Row), ( satisfiable(P, Row) -> Truth = 1 ; Truth = 0 ) ),
            Table).

%!  result_fault(+Table, +Final, -Finding, -Fault) is semidet.
%   Where no count is kept, the cubes are the result.
result_fault(Table, final(State), Finding, Fault) :-
    final_count(final(State), Count),
    (   Count \== none,
        aggregate_all(sum(Weight),
                      ( member(Row-1, Table), cube_models(Row, State, found(Weight, _)) ),
                      Right),
        Count =\= Right
    ->  Finding = count,
        (   counts_its_cubes(State), cube_fault(Table, State, Cause)
        ->  Fault = Cause
        ;   Fault = miscount
        )
    ;   cube_fault(Table, State, Fault),
        ( Count == none -> Finding = count ; Finding = cubes )
    ).

cube_fault(Table, State, Fault) :-
    enabled(keeps_cubes, State),
    findall(Row-Truth-Times, ( member(Row-Truth, Table), times_found(Row, State, Times) ), Rows),
    (   member(Row-0-Times, Rows), Times > 0
    ->  Fault = non_model(Row)
    ;   setup(traits, State, Traits), \+ memberchk(overlaps, Traits),
        member(Row-1-Times, Rows), Times > 1
    ->  Fault = twice(Row)
    ;   memberchk(Row-1-0, Rows),
        Fault = lost(Row)
    ).

counts_its_cubes(State) :-
    found(State, found(Count, Cubes)),
    aggregate_all(sum(Weight), ( member(Cube, Cubes), cube_models(Cube, State, found(Weight, _)) ),
                  Sum),
    Count =:= Sum.

times_found(Row, State, Times) :-
    found(State, found(_, Cubes)),
    aggregate_all(count, ( member(Cube, Cubes), subset(Cube, Row) ), Times).

%!  fault_step(+Fault, +States, -Step) is det.
%   States are those of the derivation from step 0. Step is the first from which on the fault
%   stays, since discounting and backjumping can still mend an earlier one.
fault_step(Fault, States, Step) :-
    (   aggregate_all(max(Number), ( nth0(Number, States, State), is_well(Fault, State) ), Well)
    ->  Step is Well + 1
    ;   length(States, Length),
        Step is Length - 1
    ).

is_well(non_model(Row), Any) :-
    open_state(Any, State),
    times_found(Row, State, 0).
is_well(twice(Row), Any) :-
    open_state(Any, State),
    times_found(Row, State, Times),
    Times < 2.
is_well(lost(Row), State) :-
    State \= final(_),
    (   times_found(Row, State, Times), Times > 0
    ->  true
    ;   trail(State, I),
        pending_space(I, Pending),
        clauses(primal, State, P),
        member(Cube, Pending),
        append(Row, Cube, Both),
        satisfiable(P, Both)
    ).
is_well(miscount, Any) :-
    (   open_state(Any, State), enabled(keeps_cubes, State)
    ->  counts_its_cubes(State)
    ;   Any \= final(_),
        \+ broken_invariant(Any, _)
    ).
