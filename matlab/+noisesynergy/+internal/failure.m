function text = failure(said)
%FAILURE Why the program stopped.
errors = noisesynergy.internal.said(said, 'error: ');
if isempty(errors) || strcmp(errors{1}, 'The program has stopped.')
    text = sprintf(['The noisesynergy program did not run. Put it on the path, or give its ', ...
        'place with setenv(''NOISESYNERGY_PROGRAM'', PATH). %s'], ...
        strtrim(noisesynergy.internal.read(said)));
else
    text = errors{1};
end
end
