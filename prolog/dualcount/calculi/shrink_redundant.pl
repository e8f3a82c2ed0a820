:- module(dualcount_shrink_redundant, []).
:- use_module('../vocabulary').
:- use_module(levels).
:- use_module(shrink, []).
:- use_module(shrinking).

/** <module> Projected enumeration with repetition: Figure 20.6

Its cubes may overlap. The other rules are those of Figure 20.3.
*/

%!  rule(?Name, +S0, -S) is nondet.

rule('End1', S0, S) :- dualcount_shrink:rule('End1', S0, S).
rule('End0', S0, S) :- dualcount_shrink:rule('End0', S0, S).

%   Back0red: as Back0. The reasons on the trail make the clause follow from P and not M.
rule('Back0red', S0, S) :- dualcount_shrink:rule('Back0', S0, S).

%   Back1red: a total model. Shrink it to m and record m; P and N stay. As in Back1, the reason
%   comes from all of m, not from its decisions alone.
rule('Back1red', S0, S) :-
    all_assigned([x, y, s], S0),
    clauses(dual, S0, N),
    shrunken_model(N, S0, Model),
    negated(Model, Refutation),
    trail(S0, I),
    once(asserting_clause(Refutation, I, Reason, Literal, Jump)),
    cube_models(Model, S0, Models),
    count(Models, S0, S1),
    assert_at(Jump, Literal, Jump, Reason, S1, S).

rule('Unit', S0, S) :- dualcount_shrink:rule('Unit', S0, S).
rule('DecX', S0, S) :- dualcount_shrink:rule('DecX', S0, S).
rule('DecYS', S0, S) :- dualcount_shrink:rule('DecYS', S0, S).
