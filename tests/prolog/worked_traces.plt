:- use_module(library(dualcount)).
:- use_module(library(dualcount/table)).

/* The thesis's worked derivations, driven with its choices.

   A row is Rule-[I, P|I, N|I, M]. A shorter list, or a variable, leaves cells unchecked where the
   thesis prints none. */

follow(Formula, Options, Rows, Last) :-
    initial_state(Formula, S0, [enumerate(1)|Options]),
    foldl(row, Rows, S0, Last).

row(Rule-Expected, S0, S) :-
    (   step(Rule, S0, S), state_cells(S, Cells), append(Expected, _, Cells)
    ->  true
    ;   state_cells(S0, Before),
        throw(no_step(Rule-Expected, from(Before)))
    ).

ends_in(Formula, Options, Rows, Count, Models) :-
    follow(Formula, Options, Rows, Last),
    once(state_property(Last, final)),
    once(state_property(Last, count(Count))),
    once(state_property(Last, models(Models))).

section_9_5(pair([[x1, x3], [x2, x3]], [[~x1, ~x2], [~x3]], [x1, x2, x3], [], [], [])).

example_10_2(pair([[~a, ~c], [~a, ~d], [b, ~c], [b, ~d]], [[a, ~b], [c, d]],
                  [a, b, c, d], [], [], [])).

example_12_1(X, Y, pair(P, N, X, Y, [s1, s2], [t1, t2])) :-
    findall([A, B, C, S], ( member(A-B, [a-b, ~a-(~b)]), member(C, [c, ~c]), member(S, [s1, ~s1]) ),
            P, [[c, s1, s2], [c, s1, ~s2]]),
    findall([A, B, C, T], ( member(A-B, [a-(~b), ~a-b]), member(C, [c, ~c]), member(T, [t1, ~t1]) ),
            N, [[~c, t1, t2], [~c, t1, ~t2]]).

example_20_1(X, Y, pair([[a, c], [a, ~c], [b, d], [b, ~d]], N, X, Y, [], [t1, t2, t3, t4])) :-
    N = [ [~t1, ~a], [~t1, ~c], [a, c, t1], [~t2, ~a], [~t2, c], [a, ~c, t2],
          [~t3, ~b], [~t3, ~d], [b, d, t3], [~t4, ~b], [~t4, d], [b, ~d, t4], [t1, t2, t3, t4] ].

:- begin_tests(dpll).

test(table_9_1) :-
    section_9_5(F),
    ends_in(F, [calculus('dual-dpll')],
            [ 'UPN'-['~x3', '(x1)(x2)', '(~x1 ~x2)', '4'],
              'UPP'-['~x3 x1', '(x2)', '(~x2)', '4'],
              'UPP'-['~x3 x1 x2', '1', '0', '4'],
              'End1'-['~x3 x1 x2', '1', '0', '5'] ], 5, _).

test(table_9_2) :-
    section_9_5(F),
    ends_in(F, [calculus(dpll)],
            [ 'Dec'-['x1^d', '(x2 x3)', -, '0'],
              'Dec'-['x1^d x2^d', '1', -, '0'],
              'NB1'-['x1^d ~x2', '(x3)', -, '2'],
              'UP'-['x1^d ~x2 x3', '1', -, '2'],
              'NB1'-['~x1', '(x3)(x2 x3)', -, '3'],
              'UP'-['~x1 x3', '1', -, '3'],
              'End1'-['~x1 x3', '1', -, '5'] ], 5, _).

test(table_10_1) :-
    example_10_2(F),
    ends_in(F, [calculus('dual-dpll')],
            [ 'Dec'-['a^d', '(~c)(~d)(b ~c)(b ~d)', '(c d)', '0'],
              'UPP'-['a^d ~c', '(~d)(b ~d)', '(d)', '0'],
              'UPP'-['a^d ~c ~d', '1', '0', '0'],
              'NB1'-['~a', '(b ~c)(b ~d)', '(~b)(c d)', '2'],
              'UPN'-['~a ~b', '(~c)(~d)', '(c d)', '6'],
              'UPP'-['~a ~b ~c', '(~d)', '(d)', '6'],
              'UPN'-['~a ~b ~c d', '0', '1', '7'],
              'End0'-['~a ~b ~c d', '0', '1', '7'] ], 7, _).

test(table_10_2, Models == [[a, ~c, ~d], [~a, b], [~a, ~b, ~c, ~d]]) :-
    example_10_2(F),
    ends_in(F, [calculus('dual-dpll')],
            [ 'Dec'-['a^d', _, '(c d)', '0'],
              'Dec'-['a^d c^d', _, '1', '0'],
              'NB0'-['a^d ~c', _, '(d)', '0'],
              'UPN'-['a^d ~c d', _, '1', '2'],
              'NB0'-['~a', _, '(~b)(c d)', '2'],
              'UPN'-['~a ~b', _, '(c d)', '6'],
              'Dec'-['~a ~b c^d', _, '1', '6'],
              'NB0'-['~a ~b ~c', _, '(d)', '6'],
              'UPN'-['~a ~b ~c d', _, '1', '7'],
              'End0'-['~a ~b ~c d', _, '1', '7'] ], 7, Models).

:- end_tests(dpll).

:- begin_tests(dual).

test(figure_11_1, Models == [[a], [~a, b], [~a, ~b, c], [~a, ~b, ~c, d]]) :-
    ends_in(a + b + c + d, [],
            [ 'UNXY'-['a^d'], 'BN0F'-['~a^f(8)', _, _, '8'],
              'UNXY'-['~a^f(8) b^d'], 'BN0F'-['~a^f(8) ~b^f(4)', _, _, '12'],
              'UNXY'-['~a^f(8) ~b^f(4) c^d'], 'BN0F'-['~a^f(8) ~b^f(4) ~c^f(2)', _, _, '14'],
              'UP'-['~a^f(8) ~b^f(4) ~c^f(2) d'], 'EN0'-[] ], 15, Models).

test(table_12_1, Models == [[a, ~b, ~c], [a, ~b, c], [~a, b, c], [~a, b, ~c]]) :-
    example_12_1([a, b, c], [], F),
    ends_in(F, [],
            [ 'DX'-['a^d'], 'DX'-['a^d ~b^d'], 'DX'-['a^d ~b^d ~c^d'], 'UNT'-['a^d ~b^d ~c^d t1'],
              'BN0F'-['a^d ~b^d c^f(1)', _, _, '1'],
              'BP1F'-['a^d b^f(2)', _, _, '2'],
              'DX'-['a^d b^f(2) ~c^d'], 'UP'-['a^d b^f(2) ~c^d s1'],
              'BP0F'-['a^d b^f(2) c^f(0)', _, _, '2'],
              'UP'-['a^d b^f(2) c^f(0) s1'],
              'BP0F'-['~a^f(2)', _, _, '2'],
              'DX'-['~a^f(2) b^d'], 'DX'-['~a^f(2) b^d c^d'],
              'BP1F'-['~a^f(2) b^d ~c^f(1)', _, _, '3'],
              'UNT'-['~a^f(2) b^d ~c^f(1) t1'],
              'BN0F'-['~a^f(2) ~b^f(2)', _, _, '4'],
              'DX'-['~a^f(2) ~b^f(2) c^d'], 'UP'-['~a^f(2) ~b^f(2) c^d s1'],
              'BP0F'-['~a^f(2) ~b^f(2) ~c^f(0)', _, _, '4'],
              'UP'-['~a^f(2) ~b^f(2) ~c^f(0) s1'],
              'EP0'-[_, '0', _, '4'] ], 4, Models).

y_before_x([dual(0), rules(File)]) :-
    source_file(y_before_x(_), Here),
    absolute_file_name('../../examples/variants/y_before_x.pl', File, [relative_to(Here)]).

test(example_12_1_cannot_end_as_printed, fail) :-
    example_12_1([a], [b, c], F),
    y_before_x(Options),
    follow(F, Options, [ 'DYS'-['~b^d'], 'DYS'-['~b^d c^d'], 'DX'-['~b^d c^d a^d', '1'],
                         'BP1F'-[], 'UP'-['~b^d c^d ~a^f(1) s1', '0'] ], Last),
    step(_, Last, final(_)).

test(example_12_1_loses_a_model, Models == [[a]]) :-
    example_12_1([a], [b, c], F),
    y_before_x(Options),
    ends_in(F, Options, [ 'DYS'-['~b^d'], 'DYS'-['~b^d c^d'], 'DX'-['~b^d c^d ~a^d'], 'UP'-[],
                          'BP0F'-['~b^d c^d a^f(0)', '1'], 'EP1'-[] ], 1, Models).

test(example_12_2_mends_a_primal_decision) :-
    example_12_1([a], [b, c], F),
    follow(F, [], [ 'DX'-['a^d'], 'DYS'-['a^d ~b^d'], 'DYS'-['a^d ~b^d ~s1^d'],
                    'DYS'-['a^d ~b^d ~s1^d ~c^d'], 'UP'-['a^d ~b^d ~s1^d ~c^d s2', '0'],
                    'BP0F'-['a^d ~b^d ~s1^d c^f(0)', '1'], 'BP1F'-['~a^f(1)', _, _, '1'] ], _).

test(example_12_2_counts_a_non_model, Models == [[a, b]]) :-
    example_12_1([a, b], [c], F),
    follow(F, [d_t(1)], [ 'DX'-['a^d'], 'DX'-['a^d b^d'], 'DT'-['a^d b^d ~t1^d'],
                          'DT'-['a^d b^d ~t1^d t2^d'], 'UNXY'-['a^d b^d ~t1^d t2^d c^d', _, '0'],
                          'BN0F'-[] ], Last),
    once(state_property(Last, models(Models))).

test(example_12_3, Models == [[~a, b], [~a, ~b, ~c, ~d], [~a, ~b, ~c, d], [~a, b, c]]) :-
    P = [[~a, ~c, d], [~a, ~c, ~d], [b, ~c, d], [b, ~c, ~d]],
    ends_in(pair(P, [[a, ~b], [c, d], [c, ~d]], [a, b, c, d], [], [], []), [j_n(1)],
            [ 'DX'-['~a^d'], 'UNXY'-['~a^d b^d'], 'JN0'-['~a^d ~b'], 'DX'-['~a^d ~b ~c^d'],
              'UNXY'-['~a^d ~b ~c^d ~d^d'], 'JN0'-['~a^d ~b ~c^d d'], 'JN0'-[c],
              'DX'-['c ~a^d'], 'UNXY'-['c ~a^d b^d'], 'BN0F'-[], 'UP'-[], 'BP0F'-[], 'UP'-[],
              'EP0'-[] ], 8, Models).

test(example_12_4, Rules-Checked == ['BN0L', 'BP1L']-[]) :-
    F = pair([[a, b]], [[~a], [~b]], [a, b], [], [], []),
    findall(Verdict,
            ( member(Bit, [0, 1]),
              initial_state(F, S0, [framework(1, 0, 1, 0, 1, 0, Bit, Bit), enumerate(1)]),
              foldl([Literal, A, B]>>(dualcount_state:decide(Literal, A, B)), [1, 2], S0, S1),
              findall(Rule, step(Rule, S1, _), Before),
              once(step('BP1L', S1, S2)),
              S1 = state(_, Trail, _, _, _, _),
              dualcount_state:backtrack(Trail, S2, Again),
              findall(Rule, ( step(Rule, Again, _), sub_atom(Rule, 1, 1, _, 'N') ), After),
              Verdict = Before-After ),
            [Rules-['BN0L'], Rules-Checked]).

test(section_11_4_counts_twice, Models == [[2, 3, 4], [2]]) :-
    N = [[-5, 1], [-5, -2], [-6, -1], [-6, -2], [5, 6]],
    ends_in(pair([[-1, 2], [1, 2]], N, [1, 2, 3, 4], [], [], [5, 6]),
            [framework(1, 0, 1, 0, 1, 0, 0, 0)],
            [ 'DX'-['4^d'], 'DX'-['4^d 3^d'], 'DX'-['4^d 3^d 2^d'], 'UNT'-['4^d 3^d 2^d ~5'],
              'UNT'-['4^d 3^d 2^d ~5 ~6', _, '0'], 'BN0L'-['4^d 3^d ~2', _, _, '2'],
              'UP'-['4^d 3^d ~2 ~1', '0'], 'JP0'-['2'], 'UNT'-['2 ~5'], 'UNT'-['2 ~5 ~6', _, '0'],
              'EN0'-[] ], 10, Models).

test(section_11_4_counts_9_of_12) :-
    N = [[-6, -1], [-6, 2], [-7, -1], [-7, 3], [-8, 1], [-8, 2], [6, 7, 8]],
    F = pair([[1, -2], [1, -3], [-1, -2]], N, [1, 2, 3, 4, 5], [], [], [6, 7, 8]),
    count_models(F, 12),
    follow(F, [framework(1, 0, 1, 0, 1, 1, 0, 0), dual(0)],
           [ 'DX'-['5^d'], 'DX'-['5^d 4^d'], 'DX'-['5^d 4^d 1^d'], 'UP'-[], 'BP1F'-[_, _, _, '2'],
             'UP'-[], 'UP'-[], 'BP1F'-['5^d ~4^f(3)', _, _, '3'],
             'DX'-['5^d ~4^f(3) ~2^d'], 'DX'-['5^d ~4^f(3) ~2^d 1^d'], 'BP1F'-[_, _, _, '5'],
             'UP'-[], 'BP1L'-['5^d ~4^f(3) 2', _, _, '6'], 'UP'-[_, '0'],
             'JP0'-['~2', _, _, '3'] ], S),
    dualcount_strategy:run(S, [_, _, _, _]>>true, _, _, Last),
    once(state_property(Last, count(9))).

:- end_tests(dual).

:- begin_tests(chronological).

test(example_15_1, Levels == [1, 1, 1]) :-
    P = [ [a, b], [~b, c], [~b, ~d, e], [~d, ~f, g], [~a, ~h, i], [~a, ~h, ~i], [~c, h, j],
          [~c, h, ~j] ],
    follow(pair(P, [], [a, b, c, d, e, f, g, h, i, j], [], [], []), [calculus('chrono-sat')],
           [ 'Decide'-['a^d'], 'Decide'-['a^d b^d'], 'Unit'-[], 'Decide'-['a^d b^d c d^d'],
             'Unit'-[], 'Decide'-['a^d b^d c d^d e f^d'], 'Unit'-[],
             'Decide'-['a^d b^d c d^d e f^d g h^d'], 'Unit'-['a^d b^d c d^d e f^d g h^d i', '0'],
             'Jump'-['a^d b^d c d^d e f^d g ~h'], 'Unit'-['a^d b^d c d^d e f^d g ~h j', '0'] ], S),
    dualcount_state:trail(S, [lit(_, 2, _), lit(_, 1, _), lit(_, 4, _)|_]),
    \+ invariant(level_order, S),
    \+ invariant(conflicting_clause, S),
    row('Jump'-['a^d ~h ~c'], S, Last),
    dualcount_state:trail(Last, Trail),
    maplist(arg(2), Trail, Levels).

test(figure_16_4, Models == [[2, 3], [1, 2, ~3], [~1, 2, ~3]]) :-
    ends_in(cnf(3, [[-1, 2], [1, 2]]), [calculus(chrono)],
            [ 'Decide'-['3^d', '(~1 2)(1 2)'], 'Decide'-['3^d 2^d', '1'],
              'BackTrue'-['3^d ~2', '(~1)(1)'], 'Unit'-['3^d ~2 ~1', '0'],
              'BackFalse'-['~3', '(~1 2)(1 2)'], 'Decide'-['~3 1^d', '(2)'],
              'Unit'-['~3 1^d 2', '1'], 'BackTrue'-['~3 ~1', '(2)'], 'Unit'-['~3 ~1 2', '1'],
              'EndTrue'-[] ], 4, Models).

test(table_17_1, Models == [[a, ~b], [~a, ~b, ~c]]) :-
    initial_state((a + ~b) * (a + ~c) * (~a + ~b), S0, [calculus(chrono), enumerate(1)]),
    foldl([Row-Pending, A, B]>>( row(Row, A, B), once(state_property(B, pending(Pending))) ),
          [ 'Decide'-['a^d', '(~b)']-[[a], [~a]], 'Unit'-['a^d ~b', '1']-[[a, ~b], [~a]],
            'BackTrue'-['~a', '(~b)(~c)']-[[~a]], 'Unit'-['~a ~b', '(~c)']-[[~a, ~b]],
            'Unit'-['~a ~b ~c', '1']-[[~a, ~b, ~c]], 'EndTrue'-[]-[[~a, ~b, ~c]] ], S0, Last),
    once(state_property(Last, models(Models))).

table_18_1(x1 + y + x2, [x1], 1).
table_18_1(x1 * y + ~y * x2, [x1, x2], 2).
table_18_1(x1 * (~x2 * ~y + ~x2 * y + x2 * ~y + x2 * y), [x1], 3).
table_18_1(x1 * (x2 =:= y), [x1], 4).

test(table_18_1, [forall(table_18_1(F, Trail, Weakest)), Passing == Expected]) :-
    initial_state(F, S0, [calculus(entail), project([x1, x2])]),
    dualcount_state:setup(names, S0, Names),
    findall(Variable, ( member(Name, Trail), nth1(Variable, Names, Name) ), Literals),
    foldl(dualcount_state:decide, Literals, S0, S),
    findall(Flavor, ( between(1, 4, Flavor), once(dualcount_entail:flavor(Flavor, S)) ), Passing),
    numlist(Weakest, 4, Expected).

:- end_tests(chronological).

:- begin_tests(shrinking).

test(table_20_1, Models == [[a]]) :-
    example_20_1([a, c], [b, d], F),
    ends_in(F, [calculus(shrink)],
            [ 'DecX'-['a^d', '(b d)(b ~d)'], 'DecX'-['a^d c^d', '(b d)(b ~d)'],
              'DecYS'-['a^d c^d b^d', '1'], 'DecYS'-['a^d c^d b^d d^d', '1'],
              'Back1'-['~a', '(c)(~c)(b d)(b ~d)'], 'Unit'-['~a c', '0'], 'End0'-[] ], 2, Models).

test(table_20_2, Models == [[a, b], [a, b]]) :-
    example_20_1([a, b], [c, d], F),
    ends_in(F, [calculus('shrink-redundant')],
            [ 'DecX'-['a^d', '(b d)(b ~d)'], 'DecX'-['a^d b^d', '1'], 'DecYS'-['a^d b^d c^d', '1'],
              'DecYS'-['a^d b^d c^d d^d', '1'], 'Back1red'-['a^d ~b', '(d)(~d)'],
              'Unit'-['a^d ~b d', '0'], 'Back0red'-[b, '(a c)(a ~c)'], 'DecX'-['b a^d', '1'],
              'DecYS'-['b a^d c^d', '1'], 'DecYS'-['b a^d c^d d^d', '1'],
              'Back1red'-['b ~a', '(c)(~c)'], 'Unit'-['b ~a c', '0'], 'End0'-[] ], _, Models).

test(example_20_6, Models == [[a, c]]) :-
    follow((a + b) * (c + d), [calculus(shrink)],
           [ 'DecX'-['a^d'], 'DecX'-['a^d b^d'], 'DecX'-['a^d b^d c^d'], 'DecX'-['a^d b^d c^d d^d'],
             'Back1'-[] ], Last),
    once(state_property(Last, models(Models))).

test(example_20_7, Cubes == [[-1, 2, 3]]) :-
    follow(x1 + x2 * x3, [calculus(shrink)],
           [ 'DecX'-['x1^d'], 'DecX'-['x1^d x2^d'], 'DecX'-['x1^d x2^d x3^d'], 'Unit'-[],
             'Back1'-['~x1', _, _, '4'], 'Unit'-[], 'Unit'-[], 'Unit'-[_, '1'] ], S),
    dualcount_shrinking:with_models(S, N),
    findall(Cube, dualcount_shrinking:shrunken_model(N, S, Cube), Cubes).

test(example_20_8, Learned == [-1, -2]) :-
    P = [[a, b, ~c], [~b, c], [d, ~c, e], [d, ~c, ~e]],
    follow(pair(P, [], [a, b, c, d], [e], [], []), [calculus(entail), entail(1)],
           [ 'DecideX'-['a^d'], 'DecideX'-['a^d b^d'], 'Unit'-[], 'DecideX'-['a^d b^d c d^d'],
             'DecideY'-['a^d b^d c d^d e^d'], 'BackTrue'-['a^d b^d c ~d'],
             'Unit'-['a^d b^d c ~d e', '0'], 'BackFalse'-['a^d ~b'] ], S),
    dualcount_state:trail(S, [lit(_, _, implied(_, Learned))|_]).

:- end_tests(shrinking).
