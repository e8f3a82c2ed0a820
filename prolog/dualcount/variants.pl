:- module(dualcount_variants, [load_variant/2, variant_calculus/2, vary/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(errors).
:- use_module(vocabulary, []).
:- use_module(calculi/levels, []).
:- use_module(calculi/shrinking, []).

/** <module> Users' rule files

    calculus(dual).                       % optional: the calculus that the file varies
    replace('UNXY', S0, S) :- ... .       % in place of the published rule
    add('UPN', S0, S) :- ... .            % a new rule, tried before the others
    remove('FP').

Any other clause defines a helper. Each version of a file gets a module of its own.
*/

:- dynamic loaded/2.

%!  load_variant(+File, -Variant) is det.
%   Variant is variant(File, Module, Edits), where an edit is edit(Action, Name, Line).
load_variant(File, variant(File, Module, Edits)) :-
    catch(read_file_to_string(File, Text, [encoding(utf8), bom(true)]), error(_, _),
          refuse("~w: cannot be read", [File])),
    variant_sha1(Text, Hash),
    atom_concat(dualcount_variant_, Hash, Module),
    (   loaded(Module, Edits)
    ->  true
    ;   setup_call_cleanup(open_string(Text, In), read_clauses(In, File, Clauses), close(In)),
        install(Clauses, File, Module),
        convlist(clause_edit(File), Clauses, Edits),
        assertz(loaded(Module, Edits))
    ).

read_clauses(In, File, Clauses) :-
    catch(read_term(In, Term, [term_position(Position), module(dualcount_variants)]),
          error(syntax_error(What), stream(_, Line, _, _)),
          refuse_at(File, Line, "syntax error: ~w", [What])),
    (   Term == end_of_file
    ->  Clauses = []
    ;   stream_position_data(line_count, Position, Start),
        ( subsumes_term((_ :- _), Term) -> Clause = Term ; Clause = (Term :- true) ),
        Clauses = [Start-Clause|Rest],
        read_clauses(In, File, Rest)
    ).

install(Clauses, File, Module) :-
    forall(member(Source, [dualcount_vocabulary, dualcount_levels, dualcount_shrinking]),
           add_import_module(Module, Source, start)),
    forall(( member(_-(Head :- _), Clauses), callable(Head), functor(Head, Name, Arity),
             current_predicate(Module:Name/Arity), functor(Any, Name, Arity),
             \+ predicate_property(Module:Any, imported_from(_)) ),
           retractall(Module:Any)),
    forall(member(Line-Clause, Clauses),
           catch(install_clause(Clause, Module), error(Formal, _),
                 refuse_at(File, Line, "~q", [Formal]))),
    forall(( member(Line-(_ :- Body), Clauses), body_goal(Body, Goal),
             \+ predicate_property(Module:Goal, visible), functor(Goal, Name, Arity) ),
           refuse_at(File, Line, "unknown predicate ~q", [Name/Arity])).

install_clause(((:- Directive) :- true), Module) :-
    !,
    ignore(Module:Directive).
install_clause(Clause, Module) :-
    assertz(Module:Clause).

body_goal(Body, Goal) :-
    callable(Body),
    (   Body =.. [Control|Parts],
        memberchk(Control, [',', ;, ->, *->, \+, once, forall])
    ->  member(Part, Parts),
        body_goal(Part, Goal)
    ;   Body \= _:_,
        Goal = Body
    ).

clause_edit(File, Line-(Head :- _), edit(Action, Name, Line)) :-
    Head =.. [Action, Name|Others],
    memberchk(Action, [add, calculus, remove, replace, rule]),
    length(Others, More),
    (   memberchk(Action-More, [add-2, calculus-0, remove-0, replace-2]), atom(Name)
    ->  true
    ;   refuse_at(File, Line, "expected add('Name', S0, S), replace('Name', S0, S) or \c
                               remove('Name'), with the name in quotes", [])
    ).

%!  variant_calculus(+Variant, -Calculus) is semidet.
variant_calculus(variant(_, _, Edits), Calculus) :-
    memberchk(edit(calculus, Calculus, _), Edits).

%!  vary(+Variant, +Rules0, -Rules) is det.
%   Rules are pairs as in calculus_rules/2.
vary(variant(File, Module, Edits), Published, Rules) :-
    pairs_keys(Published, Names),
    maplist(check_edit(File, Names), Edits),
    foldl(apply_edit(Module), Edits, Published, Rules).

check_edit(File, Names, edit(Action, Name, Line)) :-
    (   memberchk(Action, [remove, replace]), \+ memberchk(Name, Names)
    ->  atomic_list_concat(Names, ', ', Known),
        refuse_at(File, Line, "unknown rule ~q; the rules are ~w", [Name, Known])
    ;   Action == add, memberchk(Name, Names)
    ->  refuse_at(File, Line, "~q is a rule already; use replace", [Name])
    ;   true
    ).

apply_edit(Module, edit(Action, Name, _), Rules0, Rules) :-
    (   Action == remove, selectchk(Name-_, Rules0, Rules)
    ->  true
    ;   Action == replace, selectchk(Name-_, Rules0, Name-(Module:replace), Rules)
    ->  true
    ;   Action == add, \+ memberchk(Name-_, Rules0)
    ->  Rules = [Name-(Module:add)|Rules0]
    ;   Rules = Rules0
    ).
