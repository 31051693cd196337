function lines = said(path, start)
%SAID The rest of each whole line of a file that starts with the pattern START.
lines = regexp(noisesynergy.internal.read(path), ['^', start, '[^\r\n]*(?=\r?\n)'], ...
    'match', 'lineanchors');
lines = regexprep(lines, ['^', start], '', 'once');
end
