:- module(dualcount_herbrand,
          [ build_model/3, clauses_signature/2, trail_model/3, model_literals/2,
            atom_value/3, satisfies/2, equivalent/2
          ]).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).
:- use_module(library(solution_sequences)).
:- use_module(errors).
:- use_module(herbrand/grounding).

/** <module> Herbrand models as sets of linear literals (automated model building)

    ?- build_model([[+p(a)], [-p(X), +p(f(X))]], 5, satisfiable(Model, _)),
       model_literals(Model, Literals).
    Literals = [+p(_)].

A literal is +Atom or -Atom, over Prolog's own terms and variables. A clause is a list of literals,
and a trail is a list of ground ones. signature(Functions, Predicates) holds two ordered sets of
Name/Arity; at least one function is a constant, so every term has a ground instance.

A model is model(Signature, Tree). The tree decides a list of open terms, at first the atom alone:

  - leaf(Value): `true` or `false`, whatever the open terms are.
  - split(N, Branches): an assoc from the top symbol of the Nth open term to a tree, for which that
    term gives way to its arguments.

The root has a branch for each predicate, and every other split has one for each function. So a
path spells an atom in which no variable repeats, its pattern, and each ground atom is an instance
of exactly one pattern.
*/

%!  build_model(+Clauses, +SizeLimit, -Result) is det.
%   Result is satisfiable(Model, Size), unsatisfiable(Size) or unknown(SizeLimit). The search put
%   terms of up to Size symbols for the variables. Unknown means that the instances up to the limit
%   are satisfiable, and that the last trail did not generalise to a model.
build_model(Clauses, Limit, Result) :-
    must_be(positive_integer, Limit),
    clauses_signature(Clauses, Signature),
    no_instances(Instances),
    search(task(Signature, Clauses, Limit), 1, Instances, Result0),
    Result = Result0.

%   Only instances that some candidate falsified are ever made. They are always new, as a candidate
%   satisfies the earlier ones, so each size takes finitely many rounds.
search(Task, Size, Instances0, Result) :-
    Task = task(Signature, _, _),
    (   ground_trail(Instances0, Instances, Trail)
    ->  trail_model(Signature, Trail, Model),
        judge(Task, Size, Instances, Model, Result)
    ;   Result = unsatisfiable(Size)
    ).

judge(Task, Size, Instances0, Model, Result) :-
    Task = task(_, Clauses, Limit),
    % Each round costs more than the last, so each takes more instances.
    instance_count(Instances0, Known),
    Most is max(16, Known // 4),
    findall(Clause,
            ( member(Clause, Clauses), limit(Most, false_instance(Model, Size, Clause)) ),
            False),
    (   False \== []
    ->  add_instances(False, Instances0, Instances),
        search(Task, Size, Instances, Result)
    ;   \+ ( member(Clause, Clauses), falsified(Model, Clause) )
    ->  Result = satisfiable(Model, Size)
    ;   Size < Limit
    ->  Larger is Size + 1,
        judge(Task, Larger, Instances0, Model, Result)
    ;   Result = unknown(Limit)
    ).

%   A constant for each variable that the patterns leave open gives the smallest instance.
false_instance(Model, Size, Clause) :-
    Model = model(signature(Functions, _), _),
    memberchk(Constant/0, Functions),
    term_variables(Clause, Terms),
    falsified(Model, Clause),
    term_variables(Terms, Open),
    maplist(=(Constant), Open),
    forall(member(Term, Terms),
           ( phrase(symbols(Term), Symbols), length(Symbols, Length), Length =< Size )).

%!  clauses_signature(+Clauses, -Signature) is det.
%   The symbols of Clauses, with a new constant if they have none.
clauses_signature(Clauses, signature(Functions, Predicates)) :-
    clauses_symbols(Clauses, Used, Predicates),
    (   memberchk(_/0, Used)
    ->  Functions = Used
    ;   once(( between(0, inf, N), atom_concat(c, N, Name),
               \+ memberchk(Name/_, Used), \+ memberchk(Name/_, Predicates) )),
        ord_add_element(Used, Name/0, Functions)
    ).

clauses_symbols(Clauses, Functions, Predicates) :-
    clauses_atoms(Clauses, Atoms),
    maplist(term_symbol_arguments, Atoms, Heads, Arguments),
    sort(Heads, Predicates),
    append(Arguments, Terms),
    phrase(foldl(symbols, Terms), Symbols),
    sort(Symbols, Functions).

clauses_atoms(Clauses, Atoms) :-
    must_be(list(list), Clauses),
    append(Clauses, Literals),
    maplist(literal_atom, Literals, Atoms).

literal_atom(Literal, Atom) :-
    (   literal_value_atom(Literal, _, Atom), callable(Atom), \+ is_connective(Atom)
    ->  true
    ;   refuse("a literal is +Atom or -Atom, without equality or connectives, not ~p", [Literal])
    ).

%   Read as a plain predicate, -(a = a) would be satisfiable.
is_connective(Atom) :-
    functor(Atom, Name, Arity),
    memberchk(Name/Arity, [(=)/2, (\=)/2, (+)/1, (-)/1, (~)/1, (\+)/1, (',')/2, (;)/2]).

literal_value_atom(+Atom, true, Atom).
literal_value_atom(-Atom, false, Atom).

symbols(Term) -->
    (   { var(Term) }
    ->  []
    ;   { term_symbol_arguments(Term, Symbol, Arguments) },
        [Symbol],
        foldl(symbols, Arguments)
    ).

term_symbol_arguments(Term, Name/Arity, Arguments) :-
    functor(Term, Name, Arity),
    Term =.. [_|Arguments].

%   A foreign symbol would find no branch, and its clause would pass for true.
must_be_over(signature(Functions, Predicates), Literals) :-
    clauses_symbols([Literals], UsedFunctions, UsedPredicates),
    (   (   ord_subtract(UsedFunctions, Functions, [Symbol|_])
        ;   ord_subtract(UsedPredicates, Predicates, [Symbol|_])
        )
    ->  refuse("~q is not in the signature", [Symbol])
    ;   true
    ).

%!  trail_model(+Signature, +Trail, -Model) is det.
%   Generalise a consistent trail: split patterns until none covers literals of both signs. A
%   pattern that covers no literal is true.
trail_model(Given, Trail, model(Signature, Tree)) :-
    must_be(ground, Given-Trail),
    (   Given = signature(Functions0, Predicates0),
        maplist(maplist(is_symbol), [Functions0, Predicates0])
    ->  sort(Functions0, Functions),
        sort(Predicates0, Predicates)
    ;   refuse("expected signature(Functions, Predicates), with two lists of Name/Arity", [])
    ),
    Signature = signature(Functions, Predicates),
    ( memberchk(_/0, Functions) -> true ; refuse("the signature has no constant", []) ),
    must_be_over(Signature, Trail),
    maplist(literal_row, Trail, Rows),
    split(Functions, Predicates, 1, Rows, Tree).

is_symbol(Name/Arity) :-
    atomic(Name),
    is_of_type(nonneg, Arity).

%   A row is Value-Terms: what a trail literal has in the place of its pattern's variables.
literal_row(Literal, Value-[Atom]) :-
    literal_value_atom(Literal, Value, Atom).

split(Functions, Symbols, N, Rows, split(N, Branches)) :-
    maplist(opened_row(N), Rows, Keyed),
    keysort(Keyed, Sorted),
    group_pairs_by_key(Sorted, Groups),
    foldl(symbol_branch(Functions), Symbols, Pairs, Groups, []),
    ord_list_to_assoc(Pairs, Branches).

opened_row(N, Value-Terms0, Symbol-(Value-Terms)) :-
    nth1(N, Terms0, Term, Others),
    term_symbol_arguments(Term, Symbol, Arguments),
    append(Arguments, Others, Terms).

symbol_branch(Functions, Symbol, Symbol-Tree, Groups0, Groups) :-
    (   Groups0 = [Symbol-Rows|Groups]
    ->  rows_tree(Functions, Rows, Tree)
    ;   Groups = Groups0,
        Tree = leaf(true)
    ).

rows_tree(Functions, Rows, Tree) :-
    (   \+ memberchk(false-_, Rows)
    ->  Tree = leaf(true)
    ;   \+ memberchk(true-_, Rows)
    ->  Tree = leaf(false)
    ;   Rows = [_-Terms|_],
        findall(Clashes-N, ( nth1(N, Terms, _), clashes(Rows, N, Clashes) ), Scored),
        min_member(_-Best, Scored)
    ->  split(Functions, Functions, Best, Rows, Tree)
    ;   refuse("the trail has an atom with both signs", [])
    ).

%   The pairs of opposite rows that the Nth term does not tell apart. Splitting where there are
%   fewest keeps the arguments that do not matter as variables.
clashes(Rows, N, Clashes) :-
    maplist(nth_term_value(N), Rows, Keyed),
    keysort(Keyed, Sorted),
    group_pairs_by_key(Sorted, Groups),
    foldl(add_clashes, Groups, 0, Clashes).

nth_term_value(N, Value-Terms, Term-Value) :-
    nth1(N, Terms, Term).

add_clashes(_-Values, Clashes0, Clashes) :-
    partition(==(true), Values, True, False),
    length(True, Trues),
    length(False, Falses),
    Clashes is Clashes0 + Trues * Falses.

%   The one walk behind all tests. On a ground atom it follows one path. A variable that meets a
%   split takes each symbol in turn, with new variables below, so no occurs check is needed.
value(leaf(Value), _, Value).
value(split(N, Branches), Terms0, Value) :-
    nth1(N, Terms0, Term, Others),
    (   var(Term)
    ->  gen_assoc(Symbol, Branches, Tree),
        term_symbol_arguments(Term, Symbol, Arguments)
    ;   term_symbol_arguments(Term, Symbol, Arguments),
        get_assoc(Symbol, Branches, Tree)
    ),
    append(Arguments, Others, Terms),
    value(Tree, Terms, Value).

model_parts(Model, Signature, Tree) :-
    (   subsumes_term(model(signature(_, _), split(_, _)), Model)
    ->  Model = model(Signature, Tree)
    ;   refuse("expected a model, such as trail_model/3 gives", [])
    ).

%!  model_literals(+Model, -Literals) is det.
%   Each pattern with its sign.
model_literals(Model, Literals) :-
    model_parts(Model, _, Tree),
    findall(Literal,
            ( value(Tree, [Atom], Value), literal_value_atom(Literal, Value, Atom) ),
            Literals).

%!  atom_value(+Model, +Atom, -Value) is det.
%   Value is `true` or `false`. It takes at most one split for each symbol of the ground Atom.
atom_value(Model, Atom, Value) :-
    model_parts(Model, Signature, Tree),
    must_be(ground, Atom),
    must_be_over(Signature, [+Atom]),
    value(Tree, [Atom], Value).

%!  satisfies(+Model, +Clause) is semidet.
%   Every ground instance of Clause is true.
satisfies(Model, Clause) :-
    model_parts(Model, Signature, _),
    must_be_over(Signature, Clause),
    \+ falsified(Model, Clause).

%   Instantiates Clause just far enough to make all its literals false. Trying each alone first
%   spares a long clause the product of its patterns when one literal is always true.
falsified(model(_, Tree), Clause) :-
    forall(member(Literal, Clause), false_literal(Tree, Literal)),
    maplist(false_literal(Tree), Clause).

false_literal(Tree, Literal) :-
    (   Literal = +Atom
    ->  value(Tree, [Atom], false)
    ;   Literal = -Atom,
        value(Tree, [Atom], true)
    ).

%!  equivalent(+Model1, +Model2) is semidet.
%   Two models over one signature give every ground atom the same value.
equivalent(Model1, Model2) :-
    model_parts(Model1, Signature1, Tree1),
    model_parts(Model2, Signature2, Tree2),
    ( Signature1 == Signature2 -> true ; refuse("the models have different signatures", []) ),
    forall(( value(Tree1, [Atom], Value1), value(Tree2, [Atom], Value2) ), Value1 == Value2).
