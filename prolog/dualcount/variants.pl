:- module(dualcount_variants, [load_variant/2, variant_calculus/2, vary/3, idle_rules/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(errors).
:- use_module(options).
:- use_module(state, [is_state/1, setup/3, trail/2]).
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

:- meta_predicate idle_rules(+, 0, -).
:- dynamic loaded/2.
:- thread_local applied/1.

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
        check_clauses(Clauses, File, Module),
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
           (   catch(install_clause(Clause, Module), error(Formal, _),
                     refuse_at(File, Line, "~q", [Formal]))
           ->  true
           ;   refuse_at(File, Line, "the directive failed", [])
           )).

install_clause(((:- Directive) :- true), Module) :-
    !,
    call(Module:Directive).
install_clause(Clause, Module) :-
    assertz(Module:Clause).

%   A slip that only keeps a rule from firing, or from being replaced, could pass for `sound`.
check_clauses(Clauses, File, Module) :-
    forall(( member(Line-Clause, Clauses), slip(Clause, Clauses, Module, Format, Arguments) ),
           refuse_at(File, Line, Format, Arguments)).

slip((_ :- Body), _, Module, "unknown predicate ~q", [Name/Arity]) :-
    body_goal(Body, Goal),
    \+ predicate_property(Module:Goal, visible),
    functor(Goal, Name, Arity).
slip((_ :- Body), _, Module, "unknown ~w ~q; expected one of ~q", [Kind, Word, Known]) :-
    body_goal(Body, Goal),
    \+ predicate_property(Module:Goal, dynamic),   % the file's own helper
    keyword(Goal, Kind, Word),
    nonvar(Word),
    keywords(Kind, Known),
    \+ memberchk(Word, Known).
slip((Head :- _), Clauses, _, "nothing calls ~q; was add, replace, remove or calculus meant?",
     [Name/Arity]) :-
    Head =.. [Name, First|_],
    atom(First),
    \+ memberchk(Name, [add, calculus, remove, replace, :, :-]),
    \+ ( member(_-(_ :- Body), Clauses), sub_term(Term, Body), callable(Term),
         functor(Term, Name, _) ),
    functor(Head, _, Arity).

keyword(propagate(_, Side, _, _, _), side, Side).
keyword(enabled(Flag, _), flag, Flag).
keyword(Goal, Kind, Word) :-
    Goal =.. [Name, First|_],
    (   memberchk(Name, [add_clause, clauses, conflict, conflicting_clause, learned_clause,
                         no_conflict, no_units, residual_of, satisfied, unit])
    ->  Kind = side, Word = First
    ;   memberchk(Name, [all_assigned, in, no_decisions, projection, unassigned]), is_list(First)
    ->  Kind = set, member(Word, First)
    ).

keywords(side, [primal, dual]).
keywords(set, [x, y, s, t]).
keywords(flag, Flags) :- findall(Flag, flag_option(Flag, _, _), Flags).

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
    foldl(apply_edit(File, Module), Edits, Published, Rules).

check_edit(File, Names, edit(Action, Name, Line)) :-
    (   memberchk(Action, [remove, replace]), \+ memberchk(Name, Names)
    ->  atomic_list_concat(Names, ', ', Known),
        refuse_at(File, Line, "unknown rule ~q; the rules are ~w", [Name, Known])
    ;   Action == add, memberchk(Name, Names)
    ->  refuse_at(File, Line, "~q is a rule already; use replace", [Name])
    ;   true
    ).

apply_edit(File, Module, edit(Action, Name, Line), Rules0, Rules) :-
    Goal = dualcount_variants:own_rule(Module:Action, File, Line),
    (   Action == remove, selectchk(Name-_, Rules0, Rules)
    ->  true
    ;   Action == replace, selectchk(Name-_, Rules0, Name-Goal, Rules)
    ->  true
    ;   Action == add, \+ memberchk(Name-_, Rules0)
    ->  Rules = [Name-Goal|Rules0]
    ;   Rules = Rules0
    ).

own_rule(Goal, File, Line, Name, S0, S) :-
    catch(call(Goal, Name, S0, Result), error(Formal, Context),
          (   ( Formal = dualcount(_) ; Formal = resource_error(_) )
          ->  throw(error(Formal, Context))
          ;   refuse_at(File, Line, "~q raised ~W", [Name, Formal, [quoted(true), max_depth(8)]])
          )),
    (   \+ is_state(Result)
    ->  refuse_at(File, Line, "~q gives no state; is a variable misspelt?", [Name])
    ;   stray_literal(Result, Literal)
    ->  refuse_at(File, Line, "~q assigns ~p, which is no literal of the formula", [Name, Literal])
    ;   ( applied(Name) -> true ; assertz(applied(Name)) ),
        S = Result
    ).

stray_literal(State, Literal) :-
    State \= final(_),
    setup(names, State, Names),
    length(Names, Variables),
    trail(State, I),
    member(lit(Literal, _, _), I),
    \+ ( integer(Literal), Literal =\= 0, abs(Literal) =< Variables ).

%!  idle_rules(+Options, :Goal, -Idle) is semidet.
%   Calls Goal once. Idle are the rules of the options' variant that never applied meanwhile.
idle_rules(Options, Goal, Idle) :-
    retractall(applied(_)),
    once(Goal),
    findall(Name, ( memberchk(rules(File), Options),
                    load_variant(File, variant(_, _, Edits)),
                    member(edit(Action, Name, _), Edits),
                    memberchk(Action, [add, replace]),
                    \+ applied(Name) ),
            Names),
    list_to_set(Names, Idle).
