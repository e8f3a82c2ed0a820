:- module(dualcount_shrink_partial, []).
:- use_module('../vocabulary').
:- use_module(shrink, []).
:- use_module(shrinking).

/** <module> Projected enumeration that also shrinks partial models: section 20.8.4

The other rules are those of Figure 20.3.
*/

%!  rule(?Name, +S0, -S) is nondet.

%   End1: a model, perhaps partial, and no relevant decision left.
rule('End1', S0, S) :-
    satisfied(primal, S0),
    trail(S0, I),
    no_decisions([x], I, S0),
    model(S0, Models),
    count(Models, S0, S1),
    finish(S1, S).

rule('End0', S0, S) :- dualcount_shrink:rule('End0', S0, S).
rule('Back0', S0, S) :- dualcount_shrink:rule('Back0', S0, S).

%   Back1: a model, perhaps partial. Refuting N may now take decisions as well as propagation.
rule('Back1', S0, S) :-
    satisfied(primal, S0),
    with_models(S0, N),
    shrunken_partial_model(N, S0, Model),
    dualcount_shrink:block(Model, S0, S).

rule('Unit', S0, S) :- dualcount_shrink:rule('Unit', S0, S).
rule('DecX', S0, S) :- dualcount_shrink:rule('DecX', S0, S).
rule('DecYS', S0, S) :- dualcount_shrink:rule('DecYS', S0, S).
