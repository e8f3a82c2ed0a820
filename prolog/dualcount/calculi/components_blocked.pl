:- module(dualcount_components_blocked, []).
:- use_module(library(lists)).
:- use_module('../production/blocked').
:- use_module('../vocabulary').
:- use_module(components, []).

/** <module> Components, with blocked clause elimination during search

The technique is that of Lagniez, Marquis and Biere. An eliminated clause leaves its part, and so
the cache's keys, but stays in P, where it may still propagate.
*/

%!  field(?Name, +S0, -Value) is nondet.
field(stack, S0, Value) :- dualcount_component_rules:field(stack, S0, Value).
field(cache, S0, Value) :- dualcount_component_rules:field(cache, S0, Value).

%!  rule(?Name, +S0, -S) is nondet.

rule('End', S0, S) :- dualcount_component_rules:rule('End', S0, S).
rule('Fail', S0, S) :- dualcount_component_rules:rule('Fail', S0, S).
rule('Unit', S0, S) :- dualcount_component_rules:rule('Unit', S0, S).

%   Block: drop a clause of the part that is blocked on a hidden variable.
rule('Block', S0, S) :-
    value_of(stack, S0, [branch(Variables-Clauses)|Below]),
    dualcount_component_rules:no_units_in(Variables-Clauses, S0),
    dualcount_component_rules:remaining(Variables-Clauses, S0, Remaining),
    select(Clause, Remaining, Others),
    member(Literal, Clause),
    in([y, s], Literal, S0),
    blocks(Literal, Clause, Others),
    set_value(stack, [branch(Variables-Others)|Below], S0, S).

rule('Learn', S0, S) :- dualcount_component_rules:rule('Learn', S0, S).
rule('Split', S0, S) :- dualcount_component_rules:rule('Split', S0, S).
rule('Recall', S0, S) :- dualcount_component_rules:rule('Recall', S0, S).
rule('Witness', S0, S) :- dualcount_component_rules:rule('Witness', S0, S).
rule('Decide', S0, S) :- dualcount_component_rules:rule('Decide', S0, S).
rule('Flip', S0, S) :- dualcount_component_rules:rule('Flip', S0, S).
rule('Store', S0, S) :- dualcount_component_rules:rule('Store', S0, S).

%!  invariant(?Name, +State) is nondet.
invariant(cache_is_right, State) :- dualcount_component_rules:invariant(cache_is_right, State).

%!  column(?Title, +State, -Text) is nondet.
column('Stack', State, Text) :- dualcount_component_rules:column('Stack', State, Text).
column('Cache', State, Text) :- dualcount_component_rules:column('Cache', State, Text).
