:- module(dualcount_analysis, [learned_clause/4, asserting_clause/5, unit_under/3]).
:- use_module(library(lists)).
:- use_module(cnf).
:- use_module(trail).

/** <module> Conflict analysis

Resolves a false clause with the reasons of its literals, from the end of the trail backwards.
*/

%!  learned_clause(+Side, +Conflicting, +Trail, -Clause) is multi.
%   Each clause on the way, the conflicting one first. Decisions, flipped decisions and literals
%   that the other side propagated have no reason here, so the side's formula entails Clause.
learned_clause(Side, Conflicting, Trail, Clause) :-
    clause_set(Conflicting, Start),
    resolvents(Trail, Side, Start, Clause).

resolvents(_, _, Clause, Clause).
resolvents(Trail, Side, Clause0, Clause) :-
    once(( append(_, [lit(Literal, _, implied(Side, Reason))|Earlier], Trail),
           resolve(Clause0, Literal, Reason, Clause1) )),
    resolvents(Earlier, Side, Clause1, Clause).

resolve(Clause, Literal, Reason, Resolvent) :-
    Negation is -Literal,
    selectchk(Negation, Clause, Left),
    selectchk(Literal, Reason, Right),
    append(Left, Right, Both),
    clause_set(Both, Resolvent).

%!  unit_under(+Clause, +Trail, -Literal) is semidet.
unit_under(Clause, Trail, Literal) :-
    literals(Trail, Literals),
    residual([Clause], Literals, [[Literal]-_]).

%!  asserting_clause(+Conflicting, +Trail, -Clause, -Literal, -Jump) is nondet.
%   Clause has the level of the conflict, above 0, and Literal is its only literal of that level.
%   Jump is the level of the others. The first solution is the first unique implication point;
%   in the last, Literal negates a decision if the conflict rests on one.
asserting_clause(Conflicting, Trail, Clause, Literal, Jump) :-
    clause_level(Conflicting, Trail, Level),
    Level > 0,
    findall(Entry, ( member(Entry, Trail), Entry = lit(_, Level, _) ), Slice),
    learned_clause(primal, Conflicting, Slice, Clause),
    once(( select(Literal, Clause, Others), clause_level([Literal], Trail, Level) )),
    clause_level(Others, Trail, Jump),
    Jump < Level.
