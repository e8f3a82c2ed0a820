:- module(dualcount_dpll, []).
:- use_module('../vocabulary').

/** <module> Abstract #DPLL: Figure 9.1, with the rule UP of section 9.5 */

%!  rule(?Name, +S0, -S) is nondet.

%   End1: a model, and no decision left.
rule('End1', S0, S) :-
    satisfied(primal, S0),
    trail(S0, I),
    decisions(I, []),
    model(S0, Models),
    count(Models, S0, S1),
    finish(S1, S).

%   End0: a conflict, and no decision left.
rule('End0', S0, S) :-
    conflict(primal, S0),
    trail(S0, I),
    decisions(I, []),
    finish(S0, S).

%   NB1: a model. Count it and flip the last decision.
rule('NB1', S0, S) :-
    satisfied(primal, S0),
    trail(S0, I),
    at_decision(I, Before, Decision, After),
    decisions(After, []),
    model(S0, Models),
    count(Models, S0, S1),
    flip(Before, Decision, flipped(found(0, [])), S1, S).

%   NB0: a conflict. Flip the last decision.
rule('NB0', S0, S) :-
    conflict(primal, S0),
    trail(S0, I),
    at_decision(I, Before, Decision, After),
    decisions(After, []),
    flip(Before, Decision, flipped(found(0, [])), S0, S).

%   UP: propagate a unit.
rule('UP', S0, S) :-
    unit(primal, S0, Literal, Reason),
    propagate(Literal, primal, Reason, S0, S).

%   Dec: decide any unassigned variable.
rule('Dec', S0, S) :-
    unassigned([x], S0, Literal),
    decide(Literal, S0, S).
