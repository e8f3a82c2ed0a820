:- module(dualcount_grounding, [no_instances/1, add_instances/3, instance_count/2, ground_trail/3]).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(cdcl).

/** <module> The ground instances collected so far, as a CNF, with the clauses learned from them

They are instances(Numbering, Cnf, Lemmas). A numbering is numbering(Count, Numbers, Atoms), with an
assoc from atoms to numbers, and the atoms from the last to the first.
*/

%!  no_instances(-Instances) is det.
no_instances(instances(numbering(0, Numbers, []), [], [])) :-
    empty_assoc(Numbers).

%!  add_instances(+Clauses, +Instances0, -Instances) is det.
add_instances(Clauses, instances(Numbering0, Cnf0, Lemmas), instances(Numbering, Cnf, Lemmas)) :-
    foldl(numbered_clause, Clauses, New, Numbering0, Numbering),
    append(Cnf0, New, Cnf).

numbered_clause(Clause, Integers, Numbering0, Numbering) :-
    list_to_set(Clause, Literals),
    foldl(literal_integer, Literals, Integers, Numbering0, Numbering).

literal_integer(Literal, Integer, Numbering0, Numbering) :-
    Numbering0 = numbering(Count, Numbers0, Atoms),
    arg(1, Literal, Atom),
    (   get_assoc(Atom, Numbers0, Number)
    ->  Numbering = Numbering0
    ;   Number is Count + 1,
        put_assoc(Atom, Numbers0, Number, Numbers),
        Numbering = numbering(Number, Numbers, [Atom|Atoms])
    ),
    ( Literal = +_ -> Integer = Number ; Integer is -Number ).

%!  instance_count(+Instances, -Count) is det.
instance_count(instances(_, Cnf, _), Count) :-
    length(Cnf, Count).

%!  ground_trail(+Instances0, -Instances, -Trail) is semidet.
%   The trail stops once all instances hold: the fewer its literals, the more general the model.
ground_trail(instances(Numbering, Cnf, Lemmas0), instances(Numbering, Cnf, Lemmas), Trail) :-
    Numbering = numbering(Count, _, Latest),
    satisfying_trail(Count, Cnf, Lemmas0, Learned, Integers),
    include(is_short, Learned, Lemmas),
    reverse(Latest, Atoms),
    compound_name_arguments(Table, atoms, Atoms),
    maplist(integer_literal(Table), Integers, Trail).

%   Long ones cost the next round more than they save it.
is_short(Lemma) :-
    length(Lemma, Length),
    Length =< 12.

integer_literal(Table, Integer, Literal) :-
    Number is abs(Integer),
    arg(Number, Table, Atom),
    ( Integer > 0 -> Literal = +Atom ; Literal = -Atom ).
