:- module(dualcount_cases, [small_case/4, random_case/3, smaller_case/2, case_input/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module('../cnf').
:- use_module('../problem').

/** <module> The problems on which a calculus is checked

A case is case(Variables, Cnf, Shown, Negation, Encoding). The first Shown variables are relevant.
With Negation `true` the formula is the CNF's negation, a DNF, so that P has auxiliaries too.
*/

%!  case_input(+Case, -Input, -Options) is det.
case_input(case(Variables, Cnf, Shown, Negation, Encoding), cnf(Variables, Cnf),
           [project(X), negation(Negation), encoding(Encoding)]) :-
    range(0, Shown, X).

%!  small_case(+Traits, +MaxVariables, +MaxClauses, -Case) is nondet.
%   Every case within the bounds, small ones first, up to renaming and negating variables.
small_case(Traits, MaxVariables, MaxClauses, case(Variables, Cnf, Shown, Negation, Encoding)) :-
    between(0, MaxVariables, Variables),
    range(0, Variables, All),
    findall(Clause, clause_over(All, Clause), Unsorted),
    sort(Unsorted, Clauses),
    member(Negation, [false, true]),
    between(0, MaxClauses, Size),
    length(Cnf, Size),
    sublist_of(Clauses, Cnf),
    ( memberchk([], Cnf) -> Size-Negation == 1-false ; true ),
    shown(Traits, Variables, Shown),
    \+ ( renamed(All, Shown, Cnf, Twin), Twin @< Cnf ),
    form(Traits, Negation, Encoding).

clause_over([], []).
clause_over([Variable|Variables], Clause) :-
    clause_over(Variables, Rest),
    ( Clause = Rest ; assignment([Variable], [Literal]), Clause = [Literal|Rest] ).

sublist_of(_, []).
sublist_of(List, [Element|Elements]) :-
    append(_, [Element|Later], List),
    sublist_of(Later, Elements).

renamed(All, Shown, Cnf, Twin) :-
    length(X, Shown),
    append(X, Y, All),
    permutation(X, NewX),
    permutation(Y, NewY),
    append(NewX, NewY, Permuted),
    assignment(Permuted, Images),
    maplist(renamed_clause(Images), Cnf, Clauses),
    sort(Clauses, Twin).

renamed_clause(Images, Clause, Renamed) :-
    findall(New, ( member(Literal, Clause), variable(Literal, Variable),
                   nth1(Variable, Images, Image), New is sign(Literal) * Image ),
            Literals),
    clause_set(Literals, Renamed).

shown(Traits, Variables, Shown) :-
    (   memberchk(plain, Traits)
    ->  Shown = Variables
    ;   memberchk(decides, Traits)
    ->  Shown = 0
    ;   between(0, Variables, Hidden),
        Shown is Variables - Hidden
    ).

form(Traits, Negation, Encoding) :-
    (   memberchk(plain, Traits)
    ->  Negation = false, Encoding = direct
    ;   member(Negation-Encoding,
               [ false-direct, false-'plaisted-greenbaum', false-tseitin,
                 true-'plaisted-greenbaum', true-tseitin ])
    ).

%!  random_case(+Traits, +Variables, -Case) is det.
%   Often with two clauses that differ in one sign, since only those lead to conflicts.
random_case(Traits, Variables, case(Variables, Cnf, Shown, Negation, Encoding)) :-
    range(0, Variables, All),
    random_between(1, Variables, Groups),
    findall(Clause, ( between(1, Groups, _), random_clause(All, Clause) ), Clauses),
    sort(Clauses, Cnf),
    findall(Option, shown(Traits, Variables, Option), [Most|Fewer]),
    ( maybe -> Shown = Most ; random_member(Shown, [Most|Fewer]) ),
    findall(N-E, form(Traits, N, E), Forms),
    random_member(Negation-Encoding, Forms).

random_clause(All, Clause) :-
    random_member(Size, [1, 2, 2, 2, 2, 3, 3, 3]),
    random_permutation(All, Shuffled),
    findall(Literal, ( limit(Size, member(Variable, Shuffled)),
                       random_member(Sign, [1, -1]), Literal is Sign * Variable ),
            [First|Others]),
    ( Others \== [], maybe -> assignment([First], [Head]) ; Head = First ),
    clause_set([Head|Others], Clause).

%!  smaller_case(+Case, -Smaller) is nondet.
smaller_case(case(Variables, Cnf, Shown, true, Encoding),
             case(Variables, Cnf, Shown, false, Encoding)).
smaller_case(case(Variables, Cnf, Shown, Negation, Encoding), Smaller) :-
    Smaller = case(Variables1, Cnf1, Shown1, Negation, Encoding),
    (   between(1, Variables, Gone),
        Variables1 is Variables - 1,
        ( Gone =< Shown -> Shown1 is Shown - 1 ; Shown1 = Shown ),
        assignment([Gone], [Literal]),
        residual(Cnf, [Literal], Residual),
        pairs_keys(Residual, Rests),
        maplist(maplist(close_gap(Gone)), Rests, Cnf1)
    ;   Variables1 = Variables, Shown1 = Shown,
        (   select(_, Cnf, Cnf1)
        ;   select(Clause, Cnf, Shorter, Cnf1), select(_, Clause, Shorter)
        )
    ),
    \+ memberchk([], Cnf1).

close_gap(Gone, Literal0, Literal) :-
    ( abs(Literal0) > Gone -> Literal is Literal0 - sign(Literal0) ; Literal = Literal0 ).
