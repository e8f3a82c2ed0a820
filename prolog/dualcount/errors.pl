:- module(dualcount_errors, [refuse/2, refuse_at/4]).

/** <module> Errors in what the user gave */

%!  refuse(+Format, +Arguments) is det.
%   Always throws.
refuse(Format, Arguments) :-
    format(string(Cause), Format, Arguments),
    throw(error(dualcount(Cause), input)).   % with a context of our own, no backtrace is printed

%!  refuse_at(+File, +Line, +Format, +Arguments) is det.
refuse_at(File, Line, Format, Arguments) :-
    format(string(Cause), Format, Arguments),
    refuse("~w:~w: ~w", [File, Line, Cause]).

:- multifile prolog:error_message//1.
prolog:error_message(dualcount(Cause)) -->
    [ '~w'-[Cause] ].

% The top level would call it an unhandled exception.
:- multifile prolog:message//1.
prolog:message(unhandled_exception(error(dualcount(Cause), _))) -->
    [ '~w'-[Cause] ].
