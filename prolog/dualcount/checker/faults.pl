:- module(dualcount_faults, [truth_table/2, result_fault/3, fault_step/3, fault_verdict/2]).
:- use_module(library(lists)).
:- use_module('../result').
:- use_module('../strategy').
:- use_module('../vocabulary').

/** <module> Holds a result to the truth table, and finds the step at which it went wrong

A fault is non_model(Row), twice(Row), lost(Row), `miscount`, invariant(Name), `stuck`, `cycle`
or `endless`. A row is an assignment to X.
*/

%!  truth_table(+State, -Table) is det.
%   Pairs Row-Truth, where Truth is 1 for a projected model of the given P and otherwise 0.
truth_table(State, Table) :-
    setup(x, State, X),
    setup(p, State, P),
    findall(Row-Truth, ( assignment(X, Row), ( satisfiable(P, Row) -> Truth = 1 ; Truth = 0 ) ),
            Table).

%!  result_fault(+Table, +Final, -Fault) is semidet.
result_fault(Table, final(State), Fault) :-
    findall(Row-Truth-Times, ( member(Row-Truth, Table), times_found(Row, State, Times) ), Rows),
    (   member(Row-0-Times, Rows), Times > 0
    ->  Fault = non_model(Row)
    ;   setup(traits, State, Traits), \+ memberchk(overlaps, Traits),
        member(Row-1-Times, Rows), Times > 1
    ->  Fault = twice(Row)
    ;   memberchk(Row-1-0, Rows)
    ->  Fault = lost(Row)
    ;   final_count(final(State), Count),
        Count \== none,
        aggregate_all(sum(Weight),
                      ( member(Row-1, Table), cube_models(Row, State, found(Weight, _)) ),
                      Right),
        Count =\= Right,
        Fault = miscount
    ).

times_found(Row, State, Times) :-
    found(State, found(_, Cubes)),
    aggregate_all(count, ( member(Cube, Cubes), subset(Cube, Row) ), Times).

%!  fault_verdict(+Fault, -Verdict) is det.
fault_verdict(stuck, stuck) :- !.
fault_verdict(Fault, diverges) :- memberchk(Fault, [cycle, endless]), !.
fault_verdict(_, unsound).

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
    open_state(Any, State),
    found(State, found(Count, Cubes)),
    aggregate_all(sum(Weight), ( member(Cube, Cubes), cube_models(Cube, State, found(Weight, _)) ),
                  Sum),
    Count =:= Sum.
