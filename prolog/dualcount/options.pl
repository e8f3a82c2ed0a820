:- module(dualcount_options,
          [checked_options/2, check_entry/2, flag_option/3, framework_flags/1, plain_name/2]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(errors).

/** <module> The names and types of the options */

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

%!  framework_flags(-Names) is det.
framework_flags(Names) :-
    findall(Name, limit(8, flag_option(Name, _, _)), Names).

option_type(calculus, atom).
option_type(choices, list).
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

%!  checked_options(+Given, -Options) is det.
%   A framework gives way to its eight flags.
checked_options(Given, Options) :-
    must_be(list, Given),
    maplist(expanded_option, Given, Lists),
    append(Lists, Options),
    maplist(check_option, Options).

expanded_option(Option, Options) :-
    must_be(compound, Option),
    (   Option =.. [framework|Values]
    ->  framework_flags(Flags),
        (   maplist([Name, Value, Term]>>(Term =.. [Name, Value]), Flags, Values, Options)
        ->  true
        ;   refuse("a framework has eight flags, as in framework(1,0,1,0,0,1,0,0)", [])
        )
    ;   Option =.. [Name, Spelled], memberchk(Name, [calculus, encoding]),
        plain_name(Spelled, Value)
    ->  Plain =.. [Name, Value],
        Options = [Plain]
    ;   Options = [Option]
    ).

%!  plain_name(@Spelled, -Name) is semidet.
%   Without quotes, Prolog reads dual-dpll as a subtraction.
plain_name(Name, Name) :-
    atom(Name),
    !.
plain_name(Spelled, Name) :-
    subsumes_term(_-_, Spelled),
    Spelled = Left-Right,
    maplist(plain_name, [Left, Right], Words),
    atomic_list_concat(Words, -, Name).

check_option(Option) :-
    (   Option =.. [Name, Value], option_type(Name, Type)
    ->  ( is_of_type(Type, Value) -> true ; refuse("~q must be ~q", [Option, Type]) ),
        forall(( is_list(Value), member(Entry, Value) ), check_entry(Name, Entry))
    ;   refuse("unknown option ~q", [Option])
    ).

%!  check_entry(+Option, +Entry) is det.
%   Raises an error if the entry does not belong in that option's list.
check_entry(choices, Entry) :-
    \+ ( Entry = Rule-Nth, atom(Rule), is_of_type(positive_integer, Nth) ),
    !,
    refuse("a choice is Rule-N, such as 'DX'-1, not ~q", [Entry]).
check_entry(weights, Entry) :-
    \+ ( Entry = weight(_, IfTrue, IfFalse), rational(IfTrue), rational(IfFalse) ),
    !,
    refuse("a weight is weight(Variable, IfTrue, IfFalse), with integers or rationals such as \c
            1r2, not ~q", [Entry]).
check_entry(_, _).
