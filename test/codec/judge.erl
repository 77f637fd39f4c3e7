#!/usr/bin/env escript
%% judge.erl BEAM_FOLDER TERM_FILE HEX_FILE
%% Prints each term's encoding as hex, and fails unless the same line of HEX_FILE decodes to it.
-mode(compile).

main([Folder, TermFile, HexFile]) ->
    true = code:add_patha(Folder),
    {ok, Terms} = file:consult(TermFile),
    {ok, Text} = file:read_file(HexFile),
    Lines = binary:split(Text, <<"\n">>, [global, trim]),
    [judge(Term, Hex) || {Term, Hex} <- lists:zip(Terms, Lines)].

judge(Term, Hex) ->
    {ok, Term} = 'SBcAP':decode('Pdu', binary:decode_hex(Hex)),
    {ok, Octets} = 'SBcAP':encode('Pdu', Term),
    io:put_chars([binary:encode_hex(Octets), $\n]).
