:- module(dualcount_shapes, [random_cnf/4, roomy_cnf/3, is_small/1]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module('../cnf').
:- use_module('../problem').

/** <module> Random CNFs, in the shapes that bring out different faults */

%!  random_cnf(+Least, -Shape, -Variables, -Cnf) is det.
%   It has from Least variables, three or more, to two more than that.
random_cnf(Least, Shape, Variables, Cnf) :-
    random_member(Shape-More, [sparse-0, sparse-0, sparse-1, sparse-1, sparse-2, long-1, long-2,
                               dense-1, dense-2, dense-2, tight-2, parts-2, parts-2, parts-2]),
    Variables is Least + More,
    range(0, Variables, All),
    findall(Clause, ( clause_of(Shape, All, Literals), clause_set(Literals, Clause) ), Clauses),
    sort(Clauses, Cnf).

%!  roomy_cnf(+Least, -Variables, -Cnf) is det.
%   One literal leads to a conflict, and the other variables are free. So a jump after the conflict
%   often passes over models that are counted already.
roomy_cnf(Least, Variables, [First, Second]) :-
    Variables is Least + 2,
    range(0, Variables, All),
    random_literals(2, All, [Forced, Other]),
    Negation is -Other,
    clause_set([Forced, Other], First),
    clause_set([Forced, Negation], Second).

%!  is_small(?Shape) is nondet.
is_small(sparse).
is_small(long).

%   A few short clauses, often two that differ in one sign, since only those lead to conflicts.
clause_of(sparse, All, Clause) :-
    some_times(1, All),
    random_member(Size, [1, 2, 2, 2, 2, 3, 3, 3]),
    random_literals(Size, All, [First|Others]),
    ( Others \== [], maybe -> assignment([First], [Head]) ; Head = First ),
    Clause = [Head|Others].
%   Up to three clauses with all variables, or all but one.
clause_of(long, All, Clause) :-
    some_times(1, [_, _, _]),
    nearly_all(All, Clause).
%   Long clauses that leave at most three models, or none. Conflicts come late, so what is learned
%   is long, and a clause that is too strong loses one of few models.
clause_of(dense, All, Clause) :-
    findall(Row, assignment(All, Row), Rows),
    random_permutation(Rows, Shuffled),
    random_member(Kept, [0, 1, 1, 1, 2, 3]),
    length(Models, Kept),
    append(Models, Others, Shuffled),
    foldl(exclude_row(Models), Others, [], Cubes),
    member(Cube, Cubes),
    negated(Cube, Clause).
%   Short clauses on the edge of satisfiability, for long chains of reasons.
clause_of(tight, All, Clause) :-
    member(_, All),
    some_times(2, [_, _, _, _]),
    random_member(Size, [2, 3, 3]),
    random_literals(Size, All, Clause).
%   Two blocks of clauses that share only the first variable, so that the formula falls apart. The
%   first is the same under both its values, and the second often a contradiction under one.
clause_of(parts, [Hub|Others], Clause) :-
    length(Others, Count),
    Half is Count // 2,
    length(Left, Half),
    append(Left, Right, Others),
    Negation is -Hub,
    (   random_literals(2, Left, Rest),
        member(Guard, [Hub, Negation])
    ;   ( maybe(1, 5) -> random_literals(2, Right, Rest) ; assignment(Right, Rest) ),
        Guard = Negation
    ),
    Clause = [Guard|Rest].

%   Succeeds from Least times to as often as the list is long.
some_times(Least, List) :-
    length(List, Most),
    random_between(Least, Most, Times),
    between(1, Times, _).

random_literals(Size, Variables, Literals) :-
    random_permutation(Variables, Shuffled),
    findall(Literal,
            ( limit(Size, member(Variable, Shuffled)), random_member(Sign, [1, -1]),
              Literal is Sign * Variable ),
            Literals).

nearly_all(Variables, Literals) :-
    length(Variables, Most),
    Least is Most - 1,
    random_between(Least, Most, Size),
    random_literals(Size, Variables, Literals).

exclude_row(Models, Row, Cubes0, Cubes) :-
    (   member(Cube, Cubes0), subset(Cube, Row)
    ->  Cubes = Cubes0
    ;   random_select(_, Row, Wider), \+ ( member(Model, Models), subset(Wider, Model) )
    ->  Cubes = [Wider|Cubes0]
    ;   Cubes = [Row|Cubes0]
    ).
