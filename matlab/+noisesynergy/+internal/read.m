function text = read(path)
%READ A file of UTF-8, or nothing if it is not there.
text = '';
file = fopen(path, 'r');
if file >= 0
    bytes = fread(file, [1, Inf], '*uint8');
    fclose(file);
    if ~isempty(bytes)
        text = native2unicode(bytes, 'UTF-8');
    end
end
end
