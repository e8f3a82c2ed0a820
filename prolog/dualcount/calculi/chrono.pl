:- module(dualcount_chrono, []).
:- use_module('../vocabulary').
:- use_module(levels).

/** <module> Model enumeration with chronological CDCL: Figure 16.3 */

%!  rule(?Name, +S0, -S) is nondet.

%   EndTrue: a model, and no decision left.
rule('EndTrue', S0, S) :-
    satisfied(primal, S0),
    trail(S0, I),
    decisions(I, []),
    model(S0, Models),
    count(Models, S0, S1),
    finish(S1, S).

%   EndFalse: a conflict at level 0.
rule('EndFalse', S0, S) :-
    conflict_at_root(S0),
    finish(S0, S).

%   BackTrue: a model. Record it, and flip the last decision.
rule('BackTrue', S0, S) :-
    satisfied(primal, S0),
    back_true(S0, S).

%   BackFalse: a conflict above level 0. Flip the decision of its level.
rule('BackFalse', S0, S) :-
    back_false(S0, S).

%   Unit: propagate, at the level of the reason.
rule('Unit', S0, S) :-
    \+ satisfied(primal, S0),
    no_conflict(primal, S0),
    unit(primal, S0, Literal, Reason),
    propagate_at_reason(Literal, Reason, S0, S).

%   Decide: open a level.
rule('Decide', S0, S) :-
    \+ satisfied(primal, S0),
    no_conflict(primal, S0),
    no_units(primal, S0),
    unassigned([x], S0, Literal),
    decide(Literal, S0, S).
