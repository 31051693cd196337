function remove(folder)
%REMOVE Deletes a temporary folder of files, as far as they are free.
quiet = warning('off', 'all');
delete(fullfile(folder, '*'));
[~] = rmdir(folder);
warning(quiet);
end
