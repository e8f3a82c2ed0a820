:- module(dualcount_result, [final_count/2, final_cubes/2]).
:- use_module(library(lists)).
:- use_module(errors).
:- use_module(state).
:- use_module(production/components).

/** <module> What a finished derivation says */

%!  final_count(+Last, -Count) is det.
%   `none` under Count = 0. Cubes that may overlap are counted as their union.
final_count(Last, Count) :-
    ended(Last, State),
    (   \+ enabled(count, State)
    ->  Count = none
    ;   setup(traits, State, Traits), memberchk(overlaps, Traits)
    ->  setup(weights, State, Weights),
        refutations(State, R),
        count_components([], Weights, [], All),
        count_components(R, Weights, [], Outside),
        Count is All - Outside
    ;   found(State, found(Count, _))
    ).

%!  final_cubes(+Last, -Cubes) is det.
%   In the order in which they were found.
final_cubes(Last, Cubes) :-
    ended(Last, State),
    found(State, found(_, Latest)),
    reverse(Latest, Cubes).

ended(Last, State) :-
    (   Last = final(State)
    ->  true
    ;   setup(options, Last, Options), memberchk(choices(_), Options)
    ->  refuse("the given steps do not end the derivation", [])
    ;   refuse("the derivation is stuck: no rule applies", [])
    ).
