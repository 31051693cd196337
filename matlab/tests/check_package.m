function check_package(folder, server)
%CHECK_PACKAGE Throws unless the package gives what the command printed to FOLDER/expected.json.
%   FOLDER/raster.npy is a raster of 10 bins, 12 repeats and 3 units, one byte each.
expected = jsondecode(fileread(fullfile(folder, 'expected.json'))).estimates(1);
file = fopen(fullfile(folder, 'raster.npy'));
bytes = fread(file);
fclose(file);
raster = permute(reshape(bytes(end - 359:end), 3, 12, 10), [3, 2, 1]) > 0;
onsets = 5 + (1:12);
[bin, repeat, unit] = ind2sub(size(raster), find(raster));
within = 0.02 * bin - 0.01;
times = onsets(repeat)' + within;

result = noisesynergy.analyze(raster, 'bin', 0.02, 'intervals', false);
assert(result.information.value == expected.answer.information.value);
assert(abs(result.perSecond.information.value - 50 * result.information.value) < 1e-9);

quick = {'methods', {'resummed'}, 'intervals', false, 'duration', 0.2};
same = @(found) assert(isequal(found.update.estimates(1).plugIn, expected.plugIn));
same(noisesynergy.analyze(accumarray(unit, times, [], @(t) {t}), 'onsets', onsets, quick{:}));
same(noisesynergy.analyze(accumarray([unit, repeat], within, [], @(t) {t}), quick{:}));

shown = repmat({'it''s "left"', 'rechts ü'}, 1, 10);
result = noisesynergy.analyze(repmat([9, 0; 0, 9], 10, 1) + mod((1:20)', 3), 'stimuli', shown, ...
    'duration', 0.15, 'intervals', false);
assert(isequal({result.update.stimuli.name}, shown(1:2)));
assert(abs(result.information.value - 1) < 0.1);

try
    noisesynergy.analyze(fullfile(folder, '$(absent) ''file''.csv'));
    error('An absent file was accepted.');
catch failure
    assert(~isempty(strfind(failure.message, '$(absent) ''file''.csv''. Check the path.')));
end

run = noisesynergy.Experiment('rétine 1', 'duration', 0.2, 'to', server, 'stopWhen', '1000bit/s');
assert(~run.canStop());
for r = 1:12
    run.onset(onsets(r), 'bars');
    run.spikes(times(repeat == r), unit(repeat == r), onsets(r) + 0.5);
    if r == 6
        run.note('10 µM');
        run.epoch('drug');
    end
end
started = tic;
while ~run.canStop()
    assert(toc(started) < 120);
    pause(0.1);
end
run.finish();
end
