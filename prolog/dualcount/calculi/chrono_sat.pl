:- module(dualcount_chrono_sat, []).
:- use_module('../vocabulary').
:- use_module(levels).

/** <module> CDCL with chronological backtracking: Figure 14.3

No variable is relevant, so SAT is a count of 1 and UNSAT a count of 0.
*/

%!  rule(?Name, +S0, -S) is nondet.

%   True: a model.
rule('True', S0, S) :-
    satisfied(primal, S0),
    model(S0, Models),
    count(Models, S0, S1),
    finish(S1, S).

%   False: a conflict at level 0.
rule('False', S0, S) :-
    conflict_at_root(S0),
    finish(S0, S).

%   Jump: a conflict at level c > 0. Learn a clause, and go back to any level from c - 1 to j.
rule('Jump', S0, S) :-
    conflicting_clause(primal, S0, Conflicting),
    trail(S0, I),
    asserting_clause(Conflicting, I, Clause, Literal, Jump),
    clause_level(Clause, I, Level),
    Distance is Level - Jump,
    between(1, Distance, Down),
    Back is Level - Down,
    add_clause(primal, redundant, Clause, S0, S1),
    assert_at(Back, Literal, Jump, Clause, S1, S).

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
    unassigned([y, s], S0, Literal),
    decide(Literal, S0, S).
