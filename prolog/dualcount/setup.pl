:- module(dualcount_setup, [make_setup/3, chosen_calculus/2, flag_option/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(option)).
:- use_module(calculi).
:- use_module(errors).
:- use_module(problem).
:- use_module(variants).

/** <module> Checks the options, and builds the part of a state that never changes */

%!  flag_option(?Name, ?Printed, ?Default) is nondet.
%   The flags of chapter 13: first the framework tuple in its order, then the options.
flag_option(d_ip,      'D_IP',      1).
flag_option(d_t,       'D_T',       0).
flag_option(j_p,       'J_P',       1).
flag_option(j_n,       'J_N',       0).
flag_option(l,         'L',         0).
flag_option(f,         'F',         1).
flag_option(check_m,   'Check_M',   0).
flag_option(check_r,   'Check_R',   0).
flag_option(dual,      'Dual',      1).
flag_option(u_n,       'U_N',       1).
flag_option(top_rules, 'Top_rules', 1).
flag_option(enumerate, 'Enumerate', 0).
flag_option(count,     'Count',     1).

option_type(calculus, atom).
option_type(choices, list(pair)).
option_type(encoding, oneof([tseitin, 'plaisted-greenbaum', direct])).
option_type(entail, between(1, 4)).
option_type(invariants, boolean).
option_type(negation, boolean).
option_type(order, list).
option_type(polarity, boolean).
option_type(priority, list(atom)).
option_type(project, list).
option_type(rules, text).
option_type(seed, nonneg).
option_type(weights, list).
option_type(Flag, oneof([0, 1])) :- flag_option(Flag, _, _).

%!  make_setup(+Input, +Options, -Setup) is det.
make_setup(Input, Given, Setup) :-
    checked_options(Given, Options),
    chosen_calculus(Options, Calculus),
    calculus(Calculus, _, Traits),
    flags(Calculus, Traits, Options, Flags),
    problem(Input, Traits, Options, Problem),
    _{names:Names, x:X} :< Problem,
    findall(Set, ( nth1(Variable, Names, _), set_of(Problem, Variable, Set) ), Sets),
    compound_name_arguments(Kinds, kinds, Sets),
    decision_order(Options, Names, Order),
    maplist(weight(Options, Names), X, Weights),
    rules(Calculus, Options, Rules),
    option(entail(Flavor), Options, 2),
    (   option(entail(_), Options), Calculus \== entail
    ->  refuse("Entail is a flag of the entail calculus only", [])
    ;   true
    ),
    put_dict(Flags, Problem, Flagged),
    put_dict(_{calculus:Calculus, traits:Traits, kinds:Kinds, order:Order, weights:Weights,
               rules:Rules, entail:Flavor, options:Options}, Flagged, Setup),
    !.

checked_options(Given, Options) :-
    must_be(list, Given),
    maplist(expanded_option, Given, Lists),
    append(Lists, Options),
    maplist(check_option, Options).

expanded_option(Option, Options) :-
    must_be(compound, Option),
    (   Option =.. [framework|Values]
    ->  findall(Flag, limit(8, flag_option(Flag, _, _)), Flags),
        (   maplist([Name, Value, Term]>>(Term =.. [Name, Value]), Flags, Values, Options)
        ->  true
        ;   refuse("a framework has eight flags", [])
        )
    ;   Options = [Option]
    ).

check_option(Option) :-
    (   Option =.. [Name, Value], option_type(Name, Type)
    ->  ( is_of_type(Type, Value) -> true ; refuse("~q must be ~q", [Option, Type]) )
    ;   refuse("unknown option ~q", [Option])
    ).

%!  chosen_calculus(+Options, -Calculus) is det.
%   The one that the options name, or their rules file; otherwise `dual`.
chosen_calculus(Options, Calculus) :-
    (   option(rules(File), Options), load_variant(File, Variant), variant_calculus(Variant, Own)
    ->  option(calculus(Calculus), Options, Own),
        ( Calculus == Own -> true ; refuse("~w is a variant of ~w", [File, Own]) )
    ;   option(calculus(Calculus), Options, dual)
    ),
    (   calculus(Calculus, _, _)
    ->  true
    ;   findall(Name, calculus(Name, _, _), Names),
        atomic_list_concat(Names, ', ', Known),
        refuse("unknown calculus ~q; the calculi are ~w", [Calculus, Known])
    ).

flags(Calculus, Traits, Options, Flags) :-
    findall(Flag-Value, flag_value(Calculus, Options, Flag, Value), Pairs),
    (   ( memberchk(cubes, Traits)
        ; option(invariants(true), Options)
        ; member(Reader, [enumerate, check_m, check_r]), memberchk(Reader-1, Pairs)
        )
    ->  Keeps = 1
    ;   Keeps = 0
    ),
    dict_pairs(Flags, _, [keeps_cubes-Keeps|Pairs]).

flag_value(Calculus, Options, Flag, Value) :-
    flag_option(Flag, Printed, Default),
    Option =.. [Flag, Given],
    option(Option, Options, Default),
    (   Calculus \== dual, Given \== Default, \+ memberchk(Flag, [enumerate, count])
    ->  refuse("~w is a flag of the dual calculus only", [Printed])
    ;   option(dual(0), Options), memberchk(Flag, [d_t, j_n, check_m])
    ->  Value = 0                       % they concern N, and there is none
    ;   Value = Given
    ).

set_of(Problem, Variable, Set) :-
    (   member(Set, [x, y, s, t]), get_dict(Set, Problem, Variables), memberchk(Variable, Variables)
    ->  true
    ;   Set = unused
    ).

decision_order(Options, Names, Order) :-
    option(order(First), Options, []),
    maplist(variable_number(Names), First, Preferred),
    length(Names, Last),
    range(0, Last, All),
    append(Preferred, All, Both),
    list_to_set(Both, Variables),
    ( option(polarity(false), Options) -> Sign = -1 ; Sign = 1 ),
    findall(Literal, ( member(Variable, Variables), Literal is Sign * Variable ), Order).

weight(Options, Names, Variable, weight(Variable, IfTrue, IfFalse)) :-
    option(weights(Weights), Options, []),
    (   member(Entry, Weights),
        ( Entry = weight(Name, IfTrue, IfFalse) -> true ; refuse("~q is no weight/3", [Entry]) ),
        variable_number(Names, Name, Variable0),
        Variable0 == Variable
    ->  must_be(list(rational), [IfTrue, IfFalse])
    ;   IfTrue = 1, IfFalse = 1
    ).

rules(Calculus, Options, Rules) :-
    calculus_rules(Calculus, Published),
    (   option(rules(File), Options)
    ->  load_variant(File, Variant),
        vary(Variant, Published, Varied)
    ;   Varied = Published
    ),
    option(priority(First), Options, []),
    foldl(take_rule, First, Preferred, Varied, Others),
    append(Preferred, Others, Rules).

take_rule(Name, Name-Goal, Rules0, Rules) :-
    ( selectchk(Name-Goal, Rules0, Rules) -> true ; refuse("unknown rule ~q", [Name]) ).
