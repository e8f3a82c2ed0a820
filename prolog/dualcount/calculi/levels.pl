:- module(dualcount_levels,
          [conflict_at_root/1, propagate_at_reason/4, assert_at/6, back_true/2, back_false/2]).
:- use_module(library(lists)).
:- use_module('../vocabulary').

/** <module> What the calculi with decision levels share */

%!  conflict_at_root(+State) is semidet.
%   A false clause C of P has delta(C) = 0.
conflict_at_root(State) :-
    trail(State, I),
    once(( conflicting_clause(primal, State, Clause), clause_level(Clause, I, 0) )).

%!  propagate_at_reason(+Literal, +Reason, +S0, -S) is det.
%   Assign at the level of the reason's other literals, which may be out of order.
propagate_at_reason(Literal, Reason, S0, S) :-
    trail(S0, I),
    selectchk(Literal, Reason, Others),
    clause_level(Others, I, Level),
    assign(Literal, Level, implied(primal, Reason), S0, S).

%!  assert_at(+Back, +Literal, +Level, +Reason, +S0, -S) is det.
%   Unassign all above the level Back, then assign the literal at Level.
assert_at(Back, Literal, Level, Reason, S0, S) :-
    trail(S0, I),
    up_to_level(Back, I, Kept),
    backtrack([lit(Literal, Level, implied(primal, Reason))|Kept], S0, S).

%!  back_true(+S0, -S) is semidet.
%   Record the trail's model, and flip the last relevant decision with the negated relevant
%   decisions D as its reason.
back_true(S0, S) :-
    trail(S0, I),
    once(( member(lit(Decision, Level, decision), I), in([x], Decision, S0) )),
    decisions(I, Decisions),
    negated(Decisions, Negations),
    projection([x], Negations, S0, Reason),
    model(S0, Models),
    count(Models, S0, S1),
    Below is Level - 1,
    Flipped is -Decision,
    assert_at(Below, Flipped, Below, Reason, S1, S).

%!  back_false(+S0, -S) is nondet.
%   Analyse a conflict of level c > 0 down to that level's decision, go back to c - 1, and flip
%   the decision at the jump level.
back_false(S0, S) :-
    conflicting_clause(primal, S0, Conflicting),
    trail(S0, I),
    asserting_clause(Conflicting, I, Clause, Literal, Jump),
    Decision is -Literal,
    memberchk(lit(Decision, Level, decision), I),
    Back is Level - 1,
    assert_at(Back, Literal, Jump, Clause, S0, S).
