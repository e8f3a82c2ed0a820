:- module(dualcount_blocked, [eliminate_blocked/3, blocks/3]).
:- use_module(library(lists)).
:- use_module('../cnf').

/** <module> Blocked clause elimination on hidden variables (Lagniez, Marquis and Biere) */

%!  eliminate_blocked(+Cnf0, +Shown, -Cnf) is det.
%   Remove clauses that are blocked on a variable outside Shown, until none is left. The models
%   projected onto Shown stay the same.
eliminate_blocked(Cnf0, Shown, Cnf) :-
    (   select(Clause, Cnf0, Others),
        member(Literal, Clause),
        variable(Literal, Variable),
        \+ memberchk(Variable, Shown),
        blocks(Literal, Clause, Others)
    ->  eliminate_blocked(Others, Shown, Cnf)
    ;   Cnf = Cnf0
    ).

%!  blocks(+Literal, +Clause, +Others) is semidet.
%   Every resolvent on the literal is a tautology.
blocks(Literal, Clause, Others) :-
    Negation is -Literal,
    forall(( member(Partner, Others), memberchk(Negation, Partner) ),
           ( member(Other, Clause), Other \== Literal,
             Opposite is -Other, memberchk(Opposite, Partner) )).
