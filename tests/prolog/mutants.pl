% Prints a variant file's text for each side condition of the dual rules: the rule without it.
:- use_module(library(dualcount)).

condition(Goal) :-
    functor(Goal, Name, _),
    memberchk(Name, [conflict, satisfied, no_conflict, no_units, no_decisions, in, all_assigned]).

main :-
    forall(( clause(dualcount_dual:rule(Rule, S0, S), Body),
             \+ memberchk(Rule, ['JN0', 'DT']),
             comma_list(Body, Goals),
             select(Dropped, Goals, Kept),
             condition(Dropped) ),
           ( comma_list(Mutant, Kept),
             Dropped =.. [Name|Arguments],
             include(ground, Arguments, Shown),
             Label =.. [Name|Shown],
             format("~w\t~w\t~k.~n", [Rule, Label, (replace(Rule, S0, S) :- dualcount_dual:Mutant)]) )).
