function options = options(pairs)
%OPTIONS Names and values as a struct. 'exclude-units' and 'ExcludeUnits' are 'exclude_units'.
if mod(numel(pairs), 2) ~= 0
    error('noisesynergy:options', 'Give options as names and values, such as ''bin'', 0.02.');
end
options = struct();
for k = 1:2:numel(pairs)
    name = lower(strrep(regexprep(char(pairs{k}), '([a-z])([A-Z])', '$1_$2'), '-', '_'));
    value = pairs{k + 1};
    if isa(value, 'string') && isscalar(value)
        value = char(value);
    elseif isa(value, 'string')
        value = cellstr(value);
    end
    options.(name) = value;
end
end
