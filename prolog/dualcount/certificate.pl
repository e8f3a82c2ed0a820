:- module(dualcount_certificate, [verify_certificate/4, verify_text/5]).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(readutil)).
:- use_module(certificate/syntax).
:- use_module(errors).
:- use_module(options, [check_entry/2]).
:- use_module(problem, [range/3]).

/** <module> Checks an SCPOG proof of a count, one clause per rule

A state is proof(Input, Last, Clauses, Nodes). Input is input(Variables, Shown). Last is last(Id,
Variable), the latest of each. Clauses maps an ID to Source-Clause, where the source is `input`,
`asserted` or `structural`. Nodes maps a variable to node(Kind, Arguments, Scope).
*/

%!  verify_certificate(+Cnf, +File, -Count, +Options) is det.
%   Cnf is cnf(Variables, Clauses), and the options are project/1 and weights/1. Raises an error
%   that names the line if the proof is malformed or breaks a rule. The file is plain text.
verify_certificate(Cnf, File, Count, Options) :-
    catch(read_file_to_string(File, Text, [encoding(octet)]), error(_, _),
          refuse("~w: cannot be read", [File])),
    catch(verify_text(Cnf, Text, Options, _, Count), proof_fault(Kind, Line, Cause),
          refuse_at(File, Line, "~w: ~w", [Kind, Cause])).

%!  verify_text(+Cnf, +Text, +Options, -Root, -Count) is det.
%   Throws proof_fault(Kind, Line, Cause), with the kind `malformed` or `rejected`. The line is 0
%   for a fault of the whole proof.
verify_text(Cnf, Text, Options, Root, Count) :-
    input_of(Cnf, Options, Variables, Clauses, Weights),
    maplist(arg(1), Weights, Shown),
    findall(Id-(input-Clause), nth1(Id, Clauses, Clause), Pairs),
    list_to_assoc(Pairs, Given),
    length(Clauses, Last),
    empty_assoc(Nodes),
    split_string(Text, "\n", "", Lines),
    Start = proof(input(Variables, Shown), last(Last, Variables), Given, Nodes),
    foldl(take_line, Lines, at(1, none, Start), at(_, Declared, End)),
    (   Declared = root(Root, Derived)
    ->  true
    ;   throw(proof_fault(malformed, 0, "there is no line r, so this is no proof"))
    ),
    at_line(0, forall(final_rule(Root, Derived, Clauses, End, Format, Arguments),
                      reject(Format, Arguments))),
    weight(Root, End, Weights, Count).

input_of(Cnf, Options, Variables, Clauses, Weights) :-
    (   subsumes_term(cnf(_, _), Cnf)
    ->  Cnf = cnf(Variables, Clauses)
    ;   refuse("a proof is about cnf(Variables, Clauses)", [])
    ),
    must_be(nonneg, Variables),
    must_be(list(list(integer)), Clauses),
    must_be(list, Options),
    range(0, Variables, All),
    ( memberchk(project(Listed), Options) -> sort(Listed, Shown) ; Shown = All ),
    ( memberchk(weights(Given), Options) -> true ; Given = [] ),
    forall(( member(Option, Options), \+ memberchk(Option, [project(_), weights(_)]) ),
           refuse("unknown option ~q", [Option])),
    forall(( member(Literals, Clauses), member(Literal, Literals),
             \+ ( integer(Literal), Literal =\= 0, abs(Literal) =< Variables ) ),
           refuse("~q is not a literal of the ~d variables", [Literal, Variables])),
    must_be(list, Given),
    maplist(check_entry(weights), Given),
    maplist(arg(1), Given, Weighted),
    forall(( ( member(Variable, Shown) ; member(Variable, Weighted) ),
             \+ ( integer(Variable), between(1, Variables, Variable) ) ),
           refuse("~q is not one of the ~d variables", [Variable, Variables])),
    ( is_set(Weighted) -> true ; refuse("a variable has two weights", []) ),
    findall(Weight,
            ( member(Variable, Shown), Weight = weight(Variable, _, _),
              ( memberchk(Weight, Given) -> true ; Weight = weight(Variable, 1, 1) ) ),
            Weights).

take_line(Text, at(Number, Declared0, S0), at(Next, Declared, S)) :-
    Next is Number + 1,
    proof_line(Text, Number, Line),
    (   Line == comment
    ->  Declared-S = Declared0-S0
    ;   Line = root(Root), Declared0 == none
    ->  Declared-S = root(Root, false)-S0
    ;   Line \= root(_), Declared0 = root(Root, Derived0)
    ->  at_line(Number, rule(Line, S0, S)),
        ( derives_root(Root, S0, S) -> Derived = true ; Derived = Derived0 ),
        Declared = root(Root, Derived)
    ;   throw(proof_fault(malformed, Number, "the root is declared first, and once, by a line r"))
    ).

at_line(Number, Goal) :-
    catch(Goal, rejection(Cause), throw(proof_fault(rejected, Number, Cause))),
    !.

reject(Format, Arguments) :-
    format(string(Cause), Format, Arguments),
    throw(rejection(Cause)).

require(Goal, Format, Arguments) :-
    ( call(Goal) -> true ; reject(Format, Arguments) ).

derives_root(Root, proof(_, last(Before, _), _, _), proof(_, last(Id, _), Clauses, _)) :-
    Id > Before,
    get_assoc(Id, Clauses, _-Clause),
    ( Root =:= 0 -> Clause == [] ; Clause == [Root] ).

%!  rule(+Line, +S0, -S) is det.

%   p: an AND of shown literals and earlier nodes that share no variable.
rule(p(Id, Node, Arguments), S0, S) :-
    maplist(shown_argument(S0), Arguments, Scopes),
    disjoint_union(Scopes, Scope),
    add_node(Node, node(product, Arguments, Scope), S0, S1),
    maplist(negation, Arguments, Negations),
    findall([Not, Argument], ( Not is -Node, member(Argument, Arguments) ), Binaries),
    add_clauses(Id, structural, [[Node|Negations]|Binaries], S1, S).

%   s: an OR of two of those, which the graph alone shows to exclude each other.
rule(s(Id, Node, First, Second, Hints), S0, S) :-
    maplist(shown_argument(S0), [First, Second], Scopes),
    ord_union(Scopes, Scope),
    add_node(Node, node(sum, [First, Second], Scope), S0, S1),
    maplist(negation, [Node, First, Second], [Not, NotFirst, NotSecond]),
    follows([NotFirst, NotSecond], Hints, [structural], S1),
    add_clauses(Id, structural, [[Not, First, Second], [Node, NotFirst], [Node, NotSecond]], S1, S).

%   t: values for distinct hidden variables. It counts as true.
rule(t(Id, Node, Literals), S0, S) :-
    maplist(hidden_argument(S0), Literals, Scopes),
    disjoint_union(Scopes, Scope),
    add_node(Node, node(skolem, Literals, Scope), S0, S1),
    add_clauses(Id, structural, [[Node]], S1, S).

%   a: a clause that follows from all so far.
rule(a(Id, Clause, Hints), S0, S) :-
    follows(Clause, Hints, [input, asserted, structural], S0),
    add_clauses(Id, asserted, [Clause], S0, S).

%   as: a clause that follows from the graph alone.
rule(as(Id, Clause, Hints), S0, S) :-
    follows(Clause, Hints, [structural], S0),
    add_clauses(Id, structural, [Clause], S0, S).

%   D: forget clauses that `a` added.
rule(forget(Ids), proof(Input, Last, Clauses0, Nodes), proof(Input, Last, Clauses, Nodes)) :-
    foldl(forget, Ids, Clauses0, Clauses).

%!  final_rule(+Root, +Derived, +Cnf, +State, -Format, -Arguments) is nondet.
%   What is wrong with the whole proof.

%   The root is a shown literal or a node, or 0 for no model.
final_rule(Root, _, _, State, "the root ~d is no shown literal and no node", [Root]) :-
    Root =\= 0,
    \+ argument_scope(State, Root, _).

%   The formula implies the graph.
final_rule(Root, false, _, _, "the clause of the root ~d is never derived", [Root]).

%   The graph implies the formula: where a clause is false, so is the root.
final_rule(Root, _, Cnf, State, "the graph does not imply the formula's clause ~d", [Number]) :-
    Root =\= 0,
    nth1(Number, Cnf, Clause),
    \+ is_tautology(Clause),
    \+ falsifies(Clause, Root, State).

negation(Literal, Negation) :-
    Negation is -Literal.

is_tautology(Clause) :-
    member(Literal, Clause),
    is_true(Clause, Literal).

shown_argument(State, Argument, Scope) :-
    require(argument_scope(State, Argument, Scope), "~d is no shown literal and no earlier node",
            [Argument]).

argument_scope(proof(input(_, Shown), _, _, Nodes), Argument, Scope) :-
    Variable is abs(Argument),
    (   ord_memberchk(Variable, Shown)
    ->  Scope = [Variable]
    ;   get_assoc(Argument, Nodes, node(_, _, Scope))
    ).

hidden_argument(proof(input(Variables, Shown), _, _, _), Literal, [Variable]) :-
    Variable is abs(Literal),
    require(( Variable =< Variables, \+ ord_memberchk(Variable, Shown) ),
            "~d is no literal of a hidden variable", [Literal]).

disjoint_union(Scopes, Union) :-
    append(Scopes, All),
    sort(All, Union),
    require(same_length(All, Union), "the node's arguments share a variable", []).

add_node(Node, Entry, proof(Input, last(Id, Before), Clauses, Nodes0),
         proof(Input, last(Id, Node), Clauses, Nodes)) :-
    Next is Before + 1,
    require(Node =:= Next, "the next node is ~d, not ~d", [Next, Node]),
    put_assoc(Node, Nodes0, Entry, Nodes).

add_clauses(_, _, [], State, State).
add_clauses(Id, Source, [Clause|Later], proof(Input, last(Before, Node), Clauses0, Nodes), State) :-
    require(( Before < Id, Id < 2 ** 31 ), "the ID ~d is not between ~d and 2**31", [Id, Before]),
    put_assoc(Id, Clauses0, Source-Clause, Clauses),
    Next is Id + 1,
    add_clauses(Next, Source, Later, proof(Input, last(Id, Node), Clauses, Nodes), State).

forget(Id, Clauses0, Clauses) :-
    require(del_assoc(Id, Clauses0, asserted-_, Clauses), "~d is no clause that a added", [Id]).

%   Falsify the clause. Each hint then has one literal left, which becomes true, until one has none.
follows(Clause, Hints, Sources, proof(_, last(_, Highest), Clauses, _)) :-
    forall(member(Literal, Clause),
           require(abs(Literal) =< Highest, "~d is no literal and no earlier node", [Literal])),
    ( is_tautology(Clause) -> true ; refutes(Hints, Clause, Sources, Clauses) ).

refutes([], _, _, _) :-
    reject("the hints end before one is false", []).
refutes([Id|Hints], False, Sources, Clauses) :-
    require(get_assoc(Id, Clauses, Source-Hint), "there is no clause ~d", [Id]),
    require(memberchk(Source, Sources), "hint ~d does not follow from the graph alone", [Id]),
    subtract(Hint, False, Repeated),
    sort(Repeated, Left),
    require(\+ ( member(Literal, Left), is_true(False, Literal) ), "hint ~d is satisfied",
            [Id]),
    (   Left == []
    ->  true
    ;   require(Left = [Unit], "hint ~d has two literals left", [Id]),
        negation(Unit, Negation),
        refutes(Hints, [Negation|False], Sources, Clauses)
    ).

%   Where the literals of False are false.
is_true(False, Literal) :-
    negation(Literal, Negation),
    memberchk(Negation, False).

falsifies(Clause, Root, proof(_, _, _, Nodes)) :-
    sort(Clause, Literals),
    findall(Literal-false, member(Literal, Literals), Pairs),
    list_to_assoc(Pairs, Start),
    assoc_to_list(Nodes, Ordered),
    foldl(falsify, Ordered, Start, False),
    get_assoc(Root, False, _).

falsify(Node-node(Kind, Arguments, _), False0, False) :-
    (   (   Kind == sum
        ->  forall(member(Argument, Arguments), get_assoc(Argument, False0, _))
        ;   member(Argument, Arguments), get_assoc(Argument, False0, _)
        )
    ->  put_assoc(Node, False0, false, False)
    ;   False = False0
    ).

%   A value is Variables-Weight, over the shown variables below a node. Others are free in it.
weight(0, _, _, 0) :- !.
weight(Root, proof(input(_, Shown), _, _, Nodes), Weights, Count) :-
    findall(Literal-([Variable]-Weight),
            ( member(weight(Variable, IfTrue, IfFalse), Weights),
              ( Literal = Variable, Weight = IfTrue ; Literal is -Variable, Weight = IfFalse ) ),
            Pairs),
    list_to_assoc(Pairs, Leaves),
    assoc_to_list(Nodes, Ordered),
    foldl(node_value(Shown), Ordered, Leaves, Values),
    smoothed(Values, Shown, Root, Count).

node_value(Shown, Node-node(Kind, Arguments, Scope), Values0, Values) :-
    ord_intersection(Scope, Shown, Own),
    (   Kind == sum
    ->  maplist(smoothed(Values0, Own), Arguments, Terms),
        sum_list(Terms, Weight)
    ;   Kind == product
    ->  foldl(times_value(Values0), Arguments, 1, Weight)
    ;   Weight = 1
    ),
    put_assoc(Node, Values0, Own-Weight, Values).

times_value(Values, Argument, Product0, Product) :-
    get_assoc(Argument, Values, _-Weight),
    Product is Product0 * Weight.

smoothed(Values, Variables, Argument, Weight) :-
    get_assoc(Argument, Values, Own-Partial),
    ord_subtract(Variables, Own, Free),
    foldl(times_both(Values), Free, Partial, Weight).

times_both(Values, Variable, Product0, Product) :-
    Negation is -Variable,
    get_assoc(Variable, Values, _-IfTrue),
    get_assoc(Negation, Values, _-IfFalse),
    Product is Product0 * (IfTrue + IfFalse).
