function words = flags(options)
%FLAGS A struct of options as the program's arguments.
times = {'bin', 'duration', 'every', 'onset_offset', 'shift_onsets', 'window'};
repeated = {'duration', 'epoch', 'population', 'discriminate', 'ttl_line'};
words = {};
for field = fieldnames(options)'
    name = field{1};
    value = options.(name);
    flag = ['--', strrep(name, '_', '-')];
    if strcmp(name, 'intervals')
        [flag, value] = deal('--no-intervals', ~value);
    end
    if islogical(value)
        words = [words, repmat({flag}, 1, value)]; %#ok<AGROW>
        continue
    end

    if ischar(value)
        texts = {value};
    elseif iscell(value)
        texts = cellfun(@noisesynergy.internal.name, value(:)', 'UniformOutput', false);
    elseif any(strcmp(name, times))
        seconds = arrayfun(@(time) sprintf('%.9fs', time), value(:)', 'UniformOutput', false);
        texts = {strjoin(regexprep(seconds, '\.?0+s', 's'), '..')};
    elseif any(strcmp(name, {'precision', 'stop_when'}))
        texts = {sprintf('%g%%', 100 * value)};
    else
        texts = arrayfun(@noisesynergy.internal.name, value(:)', 'UniformOutput', false);
    end
    isPair = strcmp(name, 'discriminate') && ~any([texts{:}] == ',');
    if isempty(texts)
        texts = {'none'};
    elseif isPair || ~any(strcmp(name, repeated))
        texts = {strjoin(texts, ',')};
    end
    words = [words, strcat([flag, '='], texts)]; %#ok<AGROW>
end
end
