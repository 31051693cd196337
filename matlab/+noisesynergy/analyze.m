function result = analyze(data, varargin)
%ANALYZE Information and noise synergy of a recording, as "noisesynergy analyze" gives them.
%   RESULT = noisesynergy.analyze(DATA, NAME, VALUE, ...), where DATA is one of
%     - the path of a recording;
%     - a raster (bin, repeat, unit), whose bins are 'bin' wide;
%     - counts (trial, unit), with each trial's 'stimuli' and the window's 'duration';
%     - cells with each unit's spike times, with 'onsets' and 'duration';
%     - cells (unit, trial) with times from each trial's start, with 'duration'.
%
%   Every option of the command is a NAME, such as 'bin', 0.02 or 'exclude_units', [3 5].
%   Times are seconds, or text such as '20ms'. 'onsets' and 'stimuli' are vectors or paths.
%
%   RESULT has information and noiseSynergy in bits per bin, each with value, low and high, and
%   the same in perSecond; summary, floor, method, repeats, warnings and notes; and everything
%   that --json prints, in update.

folder = tempname();
mkdir(folder);
cleanup = onCleanup(@() noisesynergy.internal.remove(folder));
options = noisesynergy.internal.options(varargin);
[input, options] = save_arrays(data, options, folder);

printed = fullfile(folder, 'result.json');
said = fullfile(folder, 'said.txt');
words = [{'analyze', input, '--json'}, noisesynergy.internal.flags(options)];
status = system(noisesynergy.internal.command(words, folder, printed, said));
if status ~= 0
    error('noisesynergy:refused', '%s', noisesynergy.internal.failure(said));
end

result = lead(jsondecode(noisesynergy.internal.read(printed)));
result.warnings = noisesynergy.internal.said(said, 'warning: ');
result.notes = noisesynergy.internal.said(said, 'note: ');
for k = 1:numel(result.warnings)
    warning('noisesynergy:data', '%s\n', result.warnings{k});
end
end

function [input, options] = save_arrays(data, options, folder)
if isfield(options, 'labels') && ~ischar(data) && ~isa(data, 'string')
    options.stimuli = options.labels;
    options = rmfield(options, 'labels');
end
given = @(name) isfield(options, name) && ~ischar(options.(name));
beside = struct();
if given('stimuli')
    beside.shown = options.stimuli;
    if ~isnumeric(beside.shown) && ~islogical(beside.shown)
        beside.shown = cellstr(beside.shown);
    end
    options = rmfield(options, 'stimuli');
    options.stimulus_variable = 'shown';
end
if iscell(data)
    options = usual(options, 'time_unit', 's');
end
if given('onsets')
    beside.onsets = double(options.onsets);
    options.onsets = fullfile(folder, 'onsets.mat');
    save(options.onsets, '-struct', 'beside', '-v7');
    beside = struct();
    if ~isfield(options, 'time_unit')
        options = usual(options, 'onset_unit', 's');
    end
end
if ischar(data) || isa(data, 'string')
    input = char(data);
    return
end

if iscell(data) && ~isvector(data)
    options = usual(options, 'axes', 'unit,repeat');
elseif ndims(data) == 3
    options = usual(options, 'axes', 'bin,repeat,unit');
elseif ~iscell(data) && isfield(beside, 'shown') && ~isfield(options, 'axes')
    options.axes = 'repeat,unit';
    options = usual(options, 'response', 'counts');
end
beside.spikes = data;
options.variable = 'spikes';
input = fullfile(folder, 'spikes.mat');
save(input, '-struct', 'beside', '-v7');
end

function options = usual(options, name, value)
if ~isfield(options, name)
    options.(name) = value;
end
end

function result = lead(update)
% Without an answer its fields are absent, so that nothing else can pass for it.
result = struct();
if ~isempty(update.estimates)
    first = update.estimates(1);
    if iscell(first)
        first = first{1};
    end
    if isfield(first, 'answer') && ~isempty(first.answer)
        result = first.answer;
        rate = @(bits) structfun(@(each) each / first.binSeconds, bits, 'UniformOutput', false);
        result.perSecond = struct('information', rate(result.information), ...
            'noiseSynergy', rate(result.noiseSynergy));
    end
    result.repeats = first.repeats;
end
result.update = update;
end
