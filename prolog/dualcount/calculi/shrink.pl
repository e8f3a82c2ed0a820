:- module(dualcount_shrink, []).
:- use_module('../vocabulary').
:- use_module(levels).
:- use_module(shrinking).

/** <module> Projected enumeration without repetition: Figure 20.3 */

%!  rule(?Name, +S0, -S) is nondet.

%   End1: a total model, and no relevant decision left.
rule('End1', S0, S) :-
    no_conflict(primal, S0),
    all_assigned([x, y, s], S0),
    trail(S0, I),
    no_decisions([x], I, S0),
    model(S0, Models),
    count(Models, S0, S1),
    finish(S1, S).

%   End0: a conflict at level 0.
rule('End0', S0, S) :-
    conflict_at_root(S0),
    finish(S0, S).

%   Back0: a conflict above level 0. Learn a clause and jump back.
rule('Back0', S0, S) :-
    conflicting_clause(primal, S0, Conflicting),
    trail(S0, I),
    asserting_clause(Conflicting, I, Clause, Literal, Jump),
    add_clause(primal, redundant, Clause, S0, S1),
    assert_at(Jump, Literal, Jump, Clause, S1, S).

%   Back1: a total model. Shrink it to m, record m and block it in P; N includes M. The figure
%   blocks only the decisions of m, which loses models. This blocks all of m, as section 20.6 does.
rule('Back1', S0, S) :-
    all_assigned([x, y, s], S0),
    with_models(S0, N),
    shrunken_model(N, S0, Model),
    block(Model, S0, S).

%   Unit: propagate, at the current level.
rule('Unit', S0, S) :-
    no_conflict(primal, S0),
    unit(primal, S0, Literal, Reason),
    propagate(Literal, primal, Reason, S0, S).

%   DecX: decide a relevant variable.
rule('DecX', S0, S) :-
    no_conflict(primal, S0),
    no_units(primal, S0),
    unassigned([x], S0, Literal),
    decide(Literal, S0, S).

%   DecYS: decide any other variable, once all relevant ones are assigned.
rule('DecYS', S0, S) :-
    no_conflict(primal, S0),
    no_units(primal, S0),
    all_assigned([x], S0),
    unassigned([y, s], S0, Literal),
    decide(Literal, S0, S).

block(Model, S0, S) :-
    negated(Model, Blocking),
    trail(S0, I),
    once(asserting_clause(Blocking, I, Reason, Literal, Jump)),
    cube_models(Model, S0, Models),
    count(Models, S0, S1),
    add_clause(primal, blocking, Blocking, S1, S2),
    assert_at(Jump, Literal, Jump, Reason, S2, S).
