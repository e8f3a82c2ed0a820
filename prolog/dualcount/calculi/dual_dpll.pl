:- module(dualcount_dual_dpll, []).
:- use_module('../vocabulary').

/** <module> Abstract Dual #DPLL: Figure 9.2, with the rules UPP and UPN of section 9.5 */

%!  rule(?Name, +S0, -S) is nondet.

%   End1: a conflict in N or a model of P, and no decision left.
rule('End1', S0, S) :-
    once(( conflict(dual, S0) ; satisfied(primal, S0) )),
    trail(S0, I),
    decisions(I, []),
    model(S0, Models),
    count(Models, S0, S1),
    finish(S1, S).

%   End0: a conflict in P or a model of N, and no decision left.
rule('End0', S0, S) :-
    once(( conflict(primal, S0) ; satisfied(dual, S0) )),
    trail(S0, I),
    decisions(I, []),
    finish(S0, S).

%   NB1: a conflict in N or a model of P. Count it and flip the last decision.
rule('NB1', S0, S) :-
    once(( conflict(dual, S0) ; satisfied(primal, S0) )),
    trail(S0, I),
    at_decision(I, Before, Decision, After),
    decisions(After, []),
    model(S0, Models),
    count(Models, S0, S1),
    flip(Before, Decision, flipped(found(0, [])), S1, S).

%   NB0: a conflict in P or a model of N. Flip the last decision.
rule('NB0', S0, S) :-
    once(( conflict(primal, S0) ; satisfied(dual, S0) )),
    trail(S0, I),
    at_decision(I, Before, Decision, After),
    decisions(After, []),
    flip(Before, Decision, flipped(found(0, [])), S0, S).

%   UPN: propagate a unit of N, and count the models that have its negation.
rule('UPN', S0, S) :-
    unit(dual, S0, Literal, Reason),
    trail(S0, I),
    literals(I, Literals),
    Negation is -Literal,
    cube_models([Negation|Literals], S0, Models),
    count(Models, S0, S1),
    propagate(Literal, dual, Reason, S1, S).

%   UPP: propagate a unit of P.
rule('UPP', S0, S) :-
    unit(primal, S0, Literal, Reason),
    propagate(Literal, primal, Reason, S0, S).

%   Dec: decide any unassigned variable.
rule('Dec', S0, S) :-
    unassigned([x], S0, Literal),
    decide(Literal, S0, S).
