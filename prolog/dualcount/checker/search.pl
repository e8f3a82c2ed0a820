:- module(dualcount_search, [explore/3, walk/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../invariants').
:- use_module('../state').
:- use_module('../strategy').
:- use_module(faults).

/** <module> Searches the derivations of one problem for a fault

An outcome is `sound`, `exhausted` (the budget ran out) or fault(Fault, Choices). A broken invariant
is the outcome only if no derivation goes wrong outright, which says more.
*/

%!  explore(+S0, +MaxStates, -Outcome) is det.
%   All derivations, depth first, visiting each state once.
explore(S0, MaxStates, Outcome) :-
    truth_table(S0, Table),
    step_limit(S0, Limit),
    Search = search(Table, Seen, MaxStates, sound),
    setup_call_cleanup(
        trie_new(Seen),
        catch(( visit(S0, [], [], Limit, Search), arg(4, Search, Outcome) ),
              stop(Early), Outcome = Early),
        trie_destroy(Seen)).

visit(final(State), Choices, _, _, search(Table, _, _, _)) :-
    !,
    ( result_fault(Table, final(State), Fault) -> stop(Fault, Choices) ; true ).
visit(State, Choices, Path, Limit, Search) :-
    Search = search(_, Seen, Left, Worst),
    state_key(State, Key),
    (   \+ trie_insert(Seen, Key)
    ->  ( memberchk(Key, Path) -> stop(cycle, Choices) ; true )
    ;   Limit =:= 0
    ->  stop(endless, Choices)
    ;   Left =:= 0
    ->  ( Worst == sound -> throw(stop(exhausted)) ; throw(stop(Worst)) )
    ;   Fewer is Left - 1,
        nb_setarg(3, Search, Fewer),
        (   Worst == sound, broken_invariant(State, Name)
        ->  reverse(Choices, Steps),
            nb_setarg(4, Search, fault(invariant(Name), Steps))
        ;   true
        ),
        Lower is Limit - 1,
        aggregate_all(count,
                      ( numbered_step(Choice, State, Next),
                        visit(Next, [Choice|Choices], [Key|Path], Lower, Search) ),
                      Successors),
        ( Successors =:= 0 -> stop(stuck, Choices) ; true )
    ).

stop(Fault, Latest) :-
    reverse(Latest, Choices),
    throw(stop(fault(Fault, Choices))).

%   The order in which models were found makes no difference to what follows.
state_key(state(_, Trail, cnf(AddedP, _), cnf(AddedN, _), found(Count, Cubes)), Key) :-
    maplist(entry_key, Trail, Entries),
    msort(Cubes, Sorted),
    variant_sha1(key(Entries, AddedP, AddedN, Count, Sorted), Key).

entry_key(lit(Literal, Level, flipped(found(Count, Cubes))), flipped(Literal, Level, Count, Sorted)) :-
    !,
    msort(Cubes, Sorted).
entry_key(Entry, Entry).

%   Far more steps than a full decision tree with a restart at each leaf would take.
step_limit(State, Limit) :-
    setup(names, State, Names),
    setup(x, State, X),
    setup(y, State, Y),
    maplist(length, [Names, X, Y], [Variables, Relevant, Irrelevant]),
    Limit is 100 + 20 * Variables * 2 ** (Relevant + Irrelevant).

%!  walk(+S0, +Invariants, -Outcome) is det.
%   One random derivation. Its invariants are checked if Invariants is `true`.
walk(S0, Invariants, Outcome) :-
    step_limit(S0, Limit),
    catch(wander(S0, Invariants, [], Limit, sound, Outcome), stop(Fault), Outcome = Fault).

wander(final(State), _, Choices, _, Worst, Worst) :-
    !,
    truth_table(State, Table),
    ( result_fault(Table, final(State), Fault) -> stop(Fault, Choices) ; true ).
wander(State, Invariants, Choices, Limit, Worst0, Outcome) :-
    (   Invariants == true, Worst0 == sound, broken_invariant(State, Name)
    ->  reverse(Choices, Steps),
        Worst = fault(invariant(Name), Steps)
    ;   Worst = Worst0
    ),
    (   Limit =:= 0
    ->  stop(endless, Choices)
    ;   random_step(Choice, State, Next)
    ->  Lower is Limit - 1,
        wander(Next, Invariants, [Choice|Choices], Lower, Worst, Outcome)
    ;   stop(stuck, Choices)
    ).
