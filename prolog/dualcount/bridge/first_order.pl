:- module(dualcount_first_order, [herbrand_reply/2]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../herbrand').

/** <module> First-order clauses from Python, and their models as TPTP text

A literal comes as [Positive, Symbols], with the symbols of its atom in prefix order: [Name, Arity],
or the number of a variable of the clause. The list is flat because JSON readers recurse on nesting.
A name is spelled as in TPTP, with its quotes, and goes back as it came.
*/

%!  herbrand_reply(+Data, -Reply) is det.
herbrand_reply(Data, _{verdict:Verdict, size:Size, functions:Symbols, model:Texts}) :-
    _{clauses:Lists, size:Limit} :< Data,
    maplist(clause_of, Lists, Clauses),
    build_model(Clauses, Limit, Result),
    (   Result = satisfiable(Model, Size)
    ->  Verdict = satisfiable,
        clauses_signature(Clauses, signature(Functions, _)),
        maplist(symbol_text, Functions, Symbols),
        model_literals(Model, Literals),
        maplist(literal_text, Literals, Texts)
    ;   Result =.. [Verdict, Size],
        Symbols = null,
        Texts = null
    ).

clause_of(Lists, Clause) :-
    maplist(literal_of(_Variables), Lists, Clause).

literal_of(Variables, [Positive, Symbols], Literal) :-
    phrase(term_of(Variables, Atom), Symbols),
    ( Positive == true -> Literal = +Atom ; Literal = -Atom ).

%   Variables is an open list, which grows as numbers turn up.
term_of(Variables, Term) -->
    [Symbol],
    (   { Symbol = [Text, Arity] }
    ->  { atom_string(Name, Text), length(Arguments, Arity), Term =.. [Name|Arguments] },
        foldl(term_of(Variables), Arguments)
    ;   { nth0(Symbol, Variables, Term) }
    ).

symbol_text(Name/Arity, Text) :-
    format(string(Text), "~w/~w", [Name, Arity]).

literal_text(Literal, Text) :-
    term_variables(Literal, Variables),
    foldl(name_variable, Variables, 1, _),
    ( Literal = +Atom -> Sign = '' ; Literal = -Atom, Sign = '~' ),
    phrase(words(Atom), Words),
    atomics_to_string([Sign|Words], Text).

name_variable(Name, N0, N) :-
    atom_concat('X', N0, Name),
    N is N0 + 1.

words(Term) -->
    (   { Term =.. [Name, First|Others] }
    ->  [Name, '('], words(First), foldl(further_words, Others), [')']
    ;   [Term]
    ).

further_words(Term) -->
    [','],
    words(Term).
