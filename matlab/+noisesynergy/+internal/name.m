function text = name(value)
%NAME A number or a text as one line of text.
if isnumeric(value)
    text = sprintf('%.15g', value);
else
    text = char(value);
end
if any(double(text) < 32)
    error('noisesynergy:name', '''%s'' has a tab, a line break or the like. Remove it.', text);
end
end
