:- module(dualcount_shrink_restart, []).
:- use_module('../vocabulary').
:- use_module(shrink, []).

/** <module> Projected enumeration with restarts, as the note to Definition 20.6 suggests

Blocking clauses keep the models found, so a restart has nothing to discount. The other rules are
those of Figure 20.3.
*/

%!  field(?Name, +S0, -Value) is nondet.
field(restarted_with, _, []).

%!  rule(?Name, +S0, -S) is nondet.

%   Restart: go back to level 0. It needs a new blocking clause each time, so the search ends.
rule('Restart', S0, S) :-
    added_clauses(primal, blocking, S0, Blocking),
    \+ value_of(restarted_with, S0, Blocking),
    trail(S0, I),
    decisions(I, [_|_]),
    up_to_level(0, I, Kept),
    backtrack(Kept, S0, S1),
    set_value(restarted_with, Blocking, S1, S).

rule('End1', S0, S) :- dualcount_shrink:rule('End1', S0, S).
rule('End0', S0, S) :- dualcount_shrink:rule('End0', S0, S).
rule('Back0', S0, S) :- dualcount_shrink:rule('Back0', S0, S).
rule('Back1', S0, S) :- dualcount_shrink:rule('Back1', S0, S).
rule('Unit', S0, S) :- dualcount_shrink:rule('Unit', S0, S).
rule('DecX', S0, S) :- dualcount_shrink:rule('DecX', S0, S).
rule('DecYS', S0, S) :- dualcount_shrink:rule('DecYS', S0, S).
