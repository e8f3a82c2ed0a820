:- module(dualcount_trail,
          [ literals/2, decisions/2, level/2, clause_level/3, up_to_level/3,
            at_decision/4, at_choice/3, pending_space/2
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).

/** <module> Trails and decision levels

A trail lists its entries from the latest to the first. An entry is lit(Literal, Level, Mark):

  - `decision`
  - flipped(Found): a flipped decision, with the models found under the decision
  - implied(Side, Reason): propagated by a clause of the `primal` or `dual` formula

Levels need not be in order.
*/

%!  literals(+Trail, -Literals) is det.
literals([], []).
literals([lit(Literal, _, _)|Trail], [Literal|Literals]) :-
    literals(Trail, Literals).

%!  decisions(+Trail, -Literals) is det.
%   decs(I)
decisions([], []).
decisions([lit(Literal, _, Mark)|Trail], Decisions) :-
    (   Mark == decision
    ->  Decisions = [Literal|Decisions1]
    ;   Decisions = Decisions1
    ),
    decisions(Trail, Decisions1).

%!  level(+Trail, -Level) is det.
%   delta(I)
level(Trail, Level) :-
    (   memberchk(lit(_, Latest, decision), Trail)
    ->  Level = Latest
    ;   Level = 0
    ).

%!  clause_level(+Clause, +Trail, -Level) is det.
%   delta(C), for a clause that the trail falsifies.
clause_level(Clause, Trail, Level) :-
    foldl(higher_level(Trail), Clause, 0, Level).

higher_level(Trail, Literal, Level0, Level) :-
    Negation is -Literal,
    memberchk(lit(Negation, Own, _), Trail),
    Level is max(Level0, Own).

%!  up_to_level(+Level, +Trail0, -Trail) is det.
%   The entries of that level or a lower one.
up_to_level(Level, Trail0, Trail) :-
    exclude(above(Level), Trail0, Trail).

above(Level, lit(_, Own, _)) :-
    Own > Level.

%!  at_decision(+Trail, -Before, -Decision, -After) is nondet.
%   The trail is Before, the Decision and After. The latest decision comes first.
at_decision(Trail, Before, Decision, After) :-
    append(After, [lit(Decision, _, decision)|Before], Trail).

%!  at_choice(+Trail, -Before, -After) is nondet.
%   The trail is Before and After, which starts with a decision or a flipped decision.
at_choice(Trail, Before, [Choice|Later]) :-
    Choice = lit(_, _, Mark),
    append(Later, [Choice|Before], Trail),
    Mark \= implied(_, _).

%!  pending_space(+Trail, -Cubes) is det.
%   O(I) of section 16.3: the trail, and the right branch of each decision.
pending_space(Trail, [Literals|Branches]) :-
    literals(Trail, Literals),
    findall([Flipped|Below],
            ( member(lit(Decision, Level, decision), Trail),
              Flipped is -Decision,
              Lower is Level - 1,
              up_to_level(Lower, Trail, Kept),
              literals(Kept, Below) ),
            Branches).
