:- module(dualcount_json, [json_text/2]).
% The library moved in SWI-Prolog 10.
:- if(exists_source(library(json))).
:- use_module(library(json)).
:- else.
:- use_module(library(http/json)).
:- endif.

/** <module> JSON text, in which all data crosses to and from Python */

%!  json_text(?Data, ?Text) is det.
%   Text is one line. Big numbers must travel as strings.
json_text(Data, Text) :-
    (   var(Text)
    ->  with_output_to(string(Text), json_write_dict(current_output, Data, [width(0)]))
    ;   setup_call_cleanup(open_string(Text, In), json_read_dict(In, Data), close(In))
    ).
