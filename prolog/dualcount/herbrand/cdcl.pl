:- module(dualcount_cdcl, [satisfying_trail/5]).
:- use_module(library(apply)).
:- use_module(library(lists)).

/** <module> The ground search: clause learning with two watched literals

A solver is solver(Values, Levels, Reasons, Stamps, Watches). The first four are arrays by variable;
a stamp is the number of the variable's latest conflict. Watches has, by literal, a list of
watched(First, Second, Clause). They change by setarg/3, so nothing here may fail after a change.
*/

%!  satisfying_trail(+Variables, +Cnf, +Lemmas0, -Lemmas, -Trail) is semidet.
%   Trail satisfies Cnf, and stops as soon as it does. Lemmas are learned clauses, the latest first;
%   those given follow from Cnf.
satisfying_trail(Variables, Cnf, Lemmas0, Lemmas, Trail) :-
    \+ memberchk([], Cnf),
    Literals is 2 * Variables,
    maplist(array, [Variables, Variables, Variables, Variables, Literals], [0, 0, [], 0, []],
            Arrays),
    Solver =.. [solver|Arrays],
    append(Lemmas0, Cnf, All),
    maplist(watch(Solver), All),
    foldl(assume_unit(Solver), All, [], Units),
    search(Units, 0, Units, Cnf, task(Solver, Cnf), 0-Lemmas0, Lemmas, Latest),
    reverse(Latest, Trail).

array(Size, Value, Array) :-
    length(Values, Size),
    maplist(=(Value), Values),
    compound_name_arguments(Array, array, Values).

value(solver(Values, _, _, _, _), Literal, Value) :-
    Variable is abs(Literal),
    arg(Variable, Values, Own),
    Value is Own * sign(Literal).

level(solver(_, Levels, _, _, _), Literal, Level) :-
    Variable is abs(Literal),
    arg(Variable, Levels, Level).

assign(solver(Values, Levels, Reasons, _, _), Literal, Level, Reason) :-
    Variable is abs(Literal),
    Value is sign(Literal),
    setarg(Variable, Values, Value),
    setarg(Variable, Levels, Level),
    setarg(Variable, Reasons, Reason).

%   Fails if two units contradict each other.
assume_unit(Solver, Clause, Trail0, Trail) :-
    (   Clause = [Literal], \+ value(Solver, Literal, 1)
    ->  value(Solver, Literal, 0),
        assign(Solver, Literal, 0, Clause),
        Trail = [Literal|Trail0]
    ;   Trail = Trail0
    ).

watch(Solver, Clause) :-
    (   Clause = [First, Second|_]
    ->  Watched = watched(First, Second, Clause),
        add_watch(Solver, First, Watched),
        add_watch(Solver, Second, Watched)
    ;   true
    ).

place(Literal, Place) :-
    Place is 2 * abs(Literal) - max(sign(Literal), 0).

add_watch(solver(_, _, _, _, Watches), Literal, Watched) :-
    place(Literal, Place),
    arg(Place, Watches, Others),
    setarg(Place, Watches, [Watched|Others]).

%   The clauses before Open, a tail of the Cnf, are satisfied.
search(Pending, Level, Trail0, Open0, Task, Conflicts-Lemmas0, Lemmas, Final) :-
    Task = task(Solver, Cnf),
    propagate(Pending, Solver, Level, Trail0, Trail1, Conflict),
    (   Conflict \== none
    ->  Level > 0,
        Stamp is Conflicts + 1,
        analyse(Conflict, Trail1, Level, Stamp, Solver, Lemma, Jump),
        unassign_above(Trail1, Jump, Solver, Trail),
        Lemma = [Asserted|_],
        watch(Solver, Lemma),
        assign(Solver, Asserted, Jump, Lemma),
        search([Asserted], Jump, [Asserted|Trail], Cnf, Task, Stamp-[Lemma|Lemmas0], Lemmas, Final)
    ;   unsatisfied(Open0, Solver, Open),
        Open = [First|_]
    ->  % Staying with what was learned last keeps the search on the hard part.
        (   limit(50, member(Clause, Lemmas0)), \+ is_satisfied(Clause, Solver)
        ->  true
        ;   Clause = First
        ),
        most_active(Clause, Solver, Decision),
        Higher is Level + 1,
        assign(Solver, Decision, Higher, []),
        search([Decision], Higher, [Decision|Trail1], Open, Task, Conflicts-Lemmas0, Lemmas, Final)
    ;   Lemmas = Lemmas0,
        Final = Trail1
    ).

unsatisfied([Clause|Clauses], Solver, Open) :-
    (   is_satisfied(Clause, Solver)
    ->  unsatisfied(Clauses, Solver, Open)
    ;   Open = [Clause|Clauses]
    ).

is_satisfied([Literal|Literals], Solver) :-
    ( value(Solver, Literal, 1) -> true ; is_satisfied(Literals, Solver) ).

most_active(Clause, Solver, Best) :-
    arg(4, Solver, Stamps),
    aggregate_all(max(Stamp, Literal),
                  ( member(Literal, Clause), value(Solver, Literal, 0),
                    Variable is abs(Literal), arg(Variable, Stamps, Stamp) ),
                  max(_, Best)).

propagate([], _, _, Trail, Trail, none).
propagate([Literal|Pending0], Solver, Level, Trail0, Trail, Conflict) :-
    False is -Literal,
    place(False, Place),
    arg(5, Solver, Watches),
    arg(Place, Watches, Watching),
    visit(Watching, False, Solver, Level, Kept, Implied, Found),
    setarg(Place, Watches, Kept),
    reverse(Implied, Latest),
    append(Latest, Trail0, Trail1),
    (   Found == none
    ->  append(Pending0, Implied, Pending),
        propagate(Pending, Solver, Level, Trail1, Trail, Conflict)
    ;   Trail = Trail1,
        Conflict = Found
    ).

visit([], _, _, _, [], [], none).
visit([Watched|Others], False, Solver, Level, Kept, Implied, Conflict) :-
    Watched = watched(First, Second, Clause),
    Other is First + Second - False,
    value(Solver, Other, Value),
    (   Value =:= 1
    ->  Kept = [Watched|Kept1],
        visit(Others, False, Solver, Level, Kept1, Implied, Conflict)
    ;   member(New, Clause), New =\= Other, \+ value(Solver, New, -1)
    ->  setarg(1, Watched, Other),
        setarg(2, Watched, New),
        add_watch(Solver, New, Watched),
        visit(Others, False, Solver, Level, Kept, Implied, Conflict)
    ;   Value =:= 0
    ->  assign(Solver, Other, Level, Clause),
        Kept = [Watched|Kept1],
        Implied = [Other|Implied1],
        visit(Others, False, Solver, Level, Kept1, Implied1, Conflict)
    ;   Kept = [Watched|Others],
        Implied = [],
        Conflict = Clause
    ).

%   The first unique implication point. The lemma starts with its literals of the highest levels.
analyse(Conflict, Trail, Level, Stamp, Solver, [Asserted|Others], Jump) :-
    foldl(meet(Solver, Level, Stamp), Conflict, 0-[], Met),
    resolve(Trail, Solver, Level, Stamp, Met, Asserted, Lower),
    sort(1, @>=, Lower, Sorted),
    pairs_values(Sorted, Others),
    ( Sorted = [Jump-_|_] -> true ; Jump = 0 ).

%   Counts the literals of the conflict's level, and collects the others as Level-Literal.
meet(Solver, Level, Stamp, Literal, Open0-Lower0, Met) :-
    Variable is abs(Literal),
    arg(4, Solver, Stamps),
    level(Solver, Literal, Own),
    (   ( arg(Variable, Stamps, Stamp) ; Own =:= 0 )
    ->  Met = Open0-Lower0
    ;   setarg(Variable, Stamps, Stamp),
        ( Own =:= Level -> Open is Open0 + 1, Met = Open-Lower0 ; Met = Open0-[Own-Literal|Lower0] )
    ).

resolve([Literal|Trail], Solver, Level, Stamp, Open0-Lower0, Asserted, Lower) :-
    Solver = solver(_, _, Reasons, Stamps, _),
    Variable is abs(Literal),
    (   \+ arg(Variable, Stamps, Stamp)
    ->  resolve(Trail, Solver, Level, Stamp, Open0-Lower0, Asserted, Lower)
    ;   Open0 =:= 1
    ->  Asserted is -Literal,
        Lower = Lower0
    ;   arg(Variable, Reasons, Reason),
        Open is Open0 - 1,
        foldl(meet(Solver, Level, Stamp), Reason, Open-Lower0, Met),
        resolve(Trail, Solver, Level, Stamp, Met, Asserted, Lower)
    ).

unassign_above(Trail0, Level, Solver, Trail) :-
    (   Trail0 = [Literal|Earlier], level(Solver, Literal, Own), Own > Level
    ->  Variable is abs(Literal),
        arg(1, Solver, Values),
        setarg(Variable, Values, 0),
        unassign_above(Earlier, Level, Solver, Trail)
    ;   Trail = Trail0
    ).
