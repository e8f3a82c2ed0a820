:- module(dualcount_proof_syntax, [proof_line/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).

/** <module> The lines of an SCPOG proof, as terms */

%!  proof_line(+Text, +Number, -Line) is det.
%   Throws proof_fault(malformed, Number, Cause).
proof_line(Text, Number, Line) :-
    split_string(Text, " \t\r", "", Pieces),
    exclude(==(""), Pieces, Words),
    (   ( Words = [] ; Words = ["c"|_] )
    ->  Line = comment
    ;   maplist(token, Words, Tokens), phrase(line(Found), Tokens)
    ->  Line = Found
    ;   throw(proof_fault(malformed, Number, "expected a line of SCPOG, with integers below 2**31"))
    ).

token(Word, Token) :-
    string_codes(Word, Codes),
    ( Codes = [0'-|Digits] -> true ; Digits = Codes ),
    (   Digits = [_|_], forall(member(Digit, Digits), between(0'0, 0'9, Digit))
    ->  number_codes(Token, Codes),
        abs(Token) < 2 ** 31
    ;   Token = Word
    ).

line(root(Root)) --> ["r"], number(Root).
line(forget(Ids)) --> ["D"], numbers(Ids).
line(p(Id, Node, Arguments)) --> id(Id), ["p"], number(Node), numbers(Arguments).
line(t(Id, Node, Literals)) --> id(Id), ["t"], number(Node), numbers(Literals).
line(s(Id, Node, First, Second, Hints)) -->
    id(Id), ["s"], number(Node), number(First), number(Second), numbers(Hints).
line(a(Id, Clause, Hints)) --> id(Id), ["a"], numbers(Clause), numbers(Hints).
line(as(Id, Clause, Hints)) --> id(Id), ["as"], numbers(Clause), numbers(Hints).

id(Id) --> number(Id), { Id >= 0 }.

number(Number) --> [Number], { integer(Number) }.

numbers([]) --> [0], !.
numbers([Number|Numbers]) --> number(Number), numbers(Numbers).
