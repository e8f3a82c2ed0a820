:- module(dualcount_entail, []).
:- use_module('../vocabulary').
:- use_module(levels).

/** <module> Projected enumeration with four flavors of entailment: Figure 18.2 */

%!  rule(?Name, +S0, -S) is nondet.

%   EndTrue: the trail entails F, and no relevant decision is left.
rule('EndTrue', S0, S) :-
    trail(S0, I),
    no_decisions([x], I, S0),
    entailed(S0),
    model(S0, Models),
    count(Models, S0, S1),
    finish(S1, S).

%   EndFalse: a conflict at level 0.
rule('EndFalse', S0, S) :-
    conflict_at_root(S0),
    finish(S0, S).

%   BackFalse: a conflict above level 0. Flip the decision of its level.
rule('BackFalse', S0, S) :-
    back_false(S0, S).

%   Unit: propagate, at the level of the reason.
rule('Unit', S0, S) :-
    no_conflict(primal, S0),
    unit(primal, S0, Literal, Reason),
    propagate_at_reason(Literal, Reason, S0, S).

%   BackTrue: the trail entails F. Record it, and flip the last relevant decision.
rule('BackTrue', S0, S) :-
    entailed(S0),
    back_true(S0, S).

%   DecideX: decide a relevant variable.
rule('DecideX', S0, S) :-
    no_conflict(primal, S0),
    no_units(primal, S0),
    unassigned([x], S0, Literal),
    decide(Literal, S0, S).

%   DecideY: decide any other variable, once all relevant ones are assigned.
rule('DecideY', S0, S) :-
    no_conflict(primal, S0),
    no_units(primal, S0),
    all_assigned([x], S0),
    unassigned([y, s], S0, Literal),
    decide(Literal, S0, S).

%   The chosen flavor, or a cheaper one, shows it.
entailed(State) :-
    setup(entail, State, Strongest),
    once(( between(1, Strongest, Flavor), flavor(Flavor, State) )).

%!  flavor(+Flavor, +State) is semidet.
%   Section 18.4: the syntactic check, propagation in N, a SAT oracle on N, and a 2QBF oracle on P.
flavor(1, State) :-
    satisfied(primal, State).
flavor(2, State) :-
    formula_and_trail(dual, State, N, Literals),
    propagation_refutes(N, Literals).
flavor(3, State) :-
    formula_and_trail(dual, State, N, Literals),
    \+ satisfiable(N, Literals).
flavor(4, State) :-
    formula_and_trail(primal, State, P, Literals),
    setup(x, State, X),
    forall_exists(X, P, Literals).

formula_and_trail(Side, State, Cnf, Literals) :-
    clauses(Side, State, Cnf),
    trail(State, I),
    literals(I, Literals).
