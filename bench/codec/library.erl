#!/usr/bin/env escript
%%! +S 1 +sbwt none +sbwtdcpu none +sbwtdio none
%% library.erl BEAM_FOLDER FILE: what library.c measures, for Erlang's codec.
%% Its schedulers must not spin while they wait, or that would count as its work.
-mode(compile).

main([Folder, File]) ->
    true = code:add_patha(Folder),
    {ok, Octets} = file:read_file(File),
    {ok, Value} = 'SBcAP':decode('Pdu', Octets),
    Decoding = median(fun() -> {ok, _} = 'SBcAP':decode('Pdu', Octets) end),
    Encoding = median(fun() -> {ok, Octets} = 'SBcAP':encode('Pdu', Value) end),
    io:format("~f ~f~n", [Decoding, Encoding]).

%% The clock counts whole milliseconds, so each sample is of three calls.
median(Work) ->
    lists:nth(4, lists:sort([cpu_ms(fun() -> Work(), Work(), Work() end) / 3 || _ <- lists:seq(1, 7)])).

cpu_ms(Work) ->
    {Start, _} = statistics(runtime),
    Work(),
    {End, _} = statistics(runtime),
    End - Start.
