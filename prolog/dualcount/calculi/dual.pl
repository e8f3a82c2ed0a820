:- module(dualcount_dual, []).
:- use_module('../vocabulary').

/** <module> Dual projected model counting: Figure 11.2, with the flags of chapter 13

Each rule first names the flags that it needs, then has the figure's conditions in the figure's
order, then its effect. Dual, U_N, Check_M and Check_R change what a conflict, a unit and a model
are; see state.pl. JN0 and DT are not in the figure: they exist for J_N and D_T, and are unsound.
*/

%!  rule(?Name, +S0, -S) is nondet.

%   EP0: a conflict in P, and no decision left.
rule('EP0', S0, S) :-
    conflict(primal, S0),
    trail(S0, I),
    no_decisions([x, y, s, t], I, S0),
    finish(S0, S).

%   EN0: a conflict in N, and no relevant decision left.
rule('EN0', S0, S) :-
    conflict(dual, S0),
    trail(S0, I),
    no_decisions([x], I, S0),
    model(S0, Models),
    count(Models, S0, S1),
    finish(S1, S).

%   EP1: a model of P, and no relevant decision left.
rule('EP1', S0, S) :-
    enabled(top_rules, S0),
    satisfied(primal, S0),
    trail(S0, I),
    no_decisions([x], I, S0),
    model(S0, Models),
    count(Models, S0, S1),
    finish(S1, S).

%   JP0: a conflict in P. Learn a clause, jump to where it is unit, and discount the models behind.
rule('JP0', S0, S) :-
    enabled(j_p, S0),
    conflicting_clause(primal, S0, Conflicting),
    trail(S0, I),
    learned_clause(primal, Conflicting, I, Clause),
    at_choice(I, Before, After),
    unit_under(Clause, Before, Literal),
    discount_flipped(After, S0, S1),
    backtrack(Before, S1, S2),
    add_clause(primal, redundant, Clause, S2, S3),
    propagate(Literal, primal, Clause, S3, S).

%   BP0F: a conflict in P. Flip the last decision; it inherits the counts above it.
rule('BP0F', S0, S) :-
    conflict(primal, S0),
    trail(S0, I),
    at_decision(I, Before, Decision, After),
    no_decisions([x, y, s, t], After, S0),
    flipped_models(After, Inherited),
    flip(Before, Decision, flipped(Inherited), S0, S).

%   JN0 (section 12.4): a conflict in N. Count the model, then do in N what JP0 does in P.
rule('JN0', S0, S) :-
    enabled(j_n, S0),
    conflict(dual, S0),
    conflicting_clause(dual, S0, Conflicting),
    trail(S0, I),
    learned_clause(dual, Conflicting, I, Clause),
    at_choice(I, Before, After),
    unit_under(Clause, Before, Literal),
    in([x], Literal, S0),
    model(S0, Models),
    count(Models, S0, S1),
    discount_flipped(After, S1, S2),
    backtrack(Before, S2, S3),
    add_clause(dual, redundant, Clause, S3, S4),
    propagate(Literal, dual, Clause, S4, S).

%   BN0F: a conflict in N. Count the model, and flip the last relevant decision.
rule('BN0F', S0, S) :-
    flips(S0),
    conflict(dual, S0),
    trail(S0, I),
    at_decision(I, Before, Decision, After),
    in([x], Decision, S0),
    no_decisions([x], After, S0),
    count_and_flip(Before, Decision, After, S0, S).

%   BN0L: a conflict in N. Count the model, and block it.
rule('BN0L', S0, S) :-
    enabled(l, S0),
    conflict(dual, S0),
    trail(S0, I),
    at_decision(I, Before, Decision, After),
    in([x], Decision, S0),
    no_decisions([x], After, S0),
    count_and_block(Before, Decision, S0, S).

%   BP1F: a model of P. Count it, and flip the last relevant decision.
rule('BP1F', S0, S) :-
    enabled(top_rules, S0),
    flips(S0),
    satisfied(primal, S0),
    trail(S0, I),
    at_decision(I, Before, Decision, After),
    in([x], Decision, S0),
    no_decisions([x], After, S0),
    count_and_flip(Before, Decision, After, S0, S).

%   BP1L: a model of P. Count it, and block it.
rule('BP1L', S0, S) :-
    enabled(top_rules, S0),
    enabled(l, S0),
    satisfied(primal, S0),
    trail(S0, I),
    at_decision(I, Before, Decision, After),
    in([x], Decision, S0),
    no_decisions([x], After, S0),
    count_and_block(Before, Decision, S0, S).

%   UP: propagate a unit of P.
rule('UP', S0, S) :-
    unit(primal, S0, Literal, Reason),
    propagate(Literal, primal, Reason, S0, S).

%   UNT: propagate a unit of N on a dual variable.
rule('UNT', S0, S) :-
    unit(dual, S0, Literal, Reason),
    in([t], Literal, S0),
    no_conflict(primal, S0),
    no_units(primal, S0),
    propagate(Literal, dual, Reason, S0, S).

%   UNXY: decide against a unit of N on an input, which forces a conflict in N.
rule('UNXY', S0, S) :-
    unit(dual, S0, Literal, _),
    in([x, y], Literal, S0),
    no_conflict(primal, S0),
    no_units(primal, S0),
    Negation is -Literal,
    decide(Negation, S0, S).

%   DX: decide a relevant variable.
rule('DX', S0, S) :-
    no_conflict(primal, S0),
    no_conflict(dual, S0),
    no_units(primal, S0),
    no_units(dual, S0),
    unassigned([x], S0, Literal),
    decide(Literal, S0, S).

%   DYS: decide an irrelevant or primal variable, once all relevant ones are assigned.
rule('DYS', S0, S) :-
    no_conflict(primal, S0),
    no_conflict(dual, S0),
    no_units(primal, S0),
    no_units(dual, S0),
    all_assigned([x], S0),
    irrelevant_or_primal(S0, Sets),
    unassigned(Sets, S0, Literal),
    decide(Literal, S0, S).

%   DT (section 12.2): decide a dual variable.
rule('DT', S0, S) :-
    enabled(d_t, S0),
    no_conflict(primal, S0),
    no_conflict(dual, S0),
    no_units(primal, S0),
    no_units(dual, S0),
    unassigned([t], S0, Literal),
    decide(Literal, S0, S).

%   FP: forget a redundant clause.
rule('FP', S0, S) :-
    enabled(j_p, S0),
    no_conflict(primal, S0),
    forget(_, S0, S).

%   With neither F nor L, decisions are still flipped, but JP0 does not discount.
flips(State) :-
    (   enabled(f, State)
    ->  true
    ;   \+ enabled(l, State)
    ).

discount_flipped(After, S0, S) :-
    (   enabled(f, S0)
    ->  flipped_models(After, Behind),
        discount(Behind, S0, S)
    ;   S = S0
    ).

%   Without D_IP, primal variables wait for the irrelevant ones.
irrelevant_or_primal(State, Sets) :-
    (   ( enabled(d_ip, State) ; all_assigned([y], State) )
    ->  Sets = [y, s]
    ;   Sets = [y]
    ).

%   M + m'', and the trail I followed by the negated decision with the mark f(m' + m'').
count_and_flip(Before, Decision, After, S0, S) :-
    model(S0, Models),
    flipped_models(After, Inherited),
    models_sum(Models, Inherited, Both),
    count(Models, S0, S1),
    flip(Before, Decision, flipped(Both), S1, S).

%   M + m'', P and D, and the trail I followed by the negated decision, for which D is the reason.
count_and_block(Before, Decision, S0, S) :-
    model(S0, Models),
    decisions(Before, Earlier),
    negated([Decision|Earlier], Negations),
    projection([x], Negations, S0, Blocking),
    count(Models, S0, S1),
    add_clause(primal, blocking, Blocking, S1, S2),
    flip(Before, Decision, implied(primal, Blocking), S2, S).
