function line = command(words, folder, printed, said, background)
%COMMAND The shell's line that runs the program. Its arguments go in a file, and past no shell.
program = getenv('NOISESYNERGY_PROGRAM');
if isempty(program)
    program = 'noisesynergy';
end
list = fullfile(folder, 'arguments.txt');
file = fopen(list, 'w', 'n', 'UTF-8');
words = cellfun(@noisesynergy.internal.name, words, 'UniformOutput', false);
fprintf(file, '%s\n', words{:});
fclose(file);

if ispc()
    quote = @(text) ['"', text, '"'];
else
    quote = @(text) ['''', strrep(text, '''', '''\'''''), ''''];
end
run = [quote(program), ' --arguments ', quote(list), ' >', quote(printed), ' 2>', quote(said)];
if nargin < 5 || ~background
    line = run;
    if ispc()
        % cmd would take the quotes off a line that starts with one.
        line = ['call ', run];
    end
elseif ispc()
    line = ['start "" /b ', run];
else
    line = ['(', run, ' || echo "error: The program has stopped." >>', quote(said), ') ', ...
        '</dev/null >/dev/null 2>&1 &'];
end
end
