:- module(dualcount_spelling, [as_meant/3, named_call/2]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(terms), [mapargs/3]).

/** <module> Reads the prompt's commands as they were meant, where Prolog's syntax is in the way

Without quotes, model.cnf is a look-up in a dict, and A or DX is a variable.
*/

%!  as_meant(+Query, +Bindings, -Meant) is det.
%   Bindings are the query's Name=Variable.
as_meant(Query, Bindings, Meant) :-
    (   \+ compound(Query)
    ->  Meant = Query
    ;   compound_name_arity(Query, Control, 2), memberchk(Control, [',', ;, ->])
    ->  mapargs(part_as_meant(Bindings), Query, Meant)
    ;   with_path(Query, Bindings, Command)
    ->  Meant = Command
    ;   compound_name_arity(Query, Name, Arity),
        memberchk(Name/Arity, [formula/1, load/1, fire/1, fire/2, why/1, set/2, unset/1]),
        \+ ground(Query)
    ->  Meant = dualcount_spelling:named_call(Query, Bindings)
    ;   Meant = Query
    ).

part_as_meant(Bindings, Query, Meant) :-
    as_meant(Query, Bindings, Meant).

with_path(load(Term), Bindings, load(Path)) :-
    path(Term, Bindings, Path).
with_path(set(Name, Term), Bindings, set(rules, Path)) :-
    Name == rules,
    path(Term, Bindings, Path).

path(Term, Bindings, Path) :-
    compound(Term),
    phrase(path_words(Term, Bindings), Words),
    atomic_list_concat(Words, Path).

path_words(Term, Bindings) -->
    (   { var(Term) }
    ->  { member(Name=Variable, Bindings), Variable == Term }, !, [Name]
    ;   { atomic(Term) }
    ->  [Term]
    ;   { compound_name_arguments(Term, Sign, [Left, Right]), memberchk(Sign, ['.', /, -]) },
        path_words(Left, Bindings), [Sign], path_words(Right, Bindings)
    ).

%!  named_call(+Command, +Bindings) is semidet.
%   A variable that is still unbound stands for its name.
named_call(Command, Bindings) :-
    copy_term(Command-Bindings, Named-Copies),
    maplist([Name=Variable]>>ignore(( var(Variable), Variable = Name )), Copies),
    call(dualcount_repl:Named).
