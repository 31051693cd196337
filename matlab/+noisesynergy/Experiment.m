classdef Experiment < handle
    %EXPERIMENT Marks onsets, stimuli, epochs and notes in a live experiment.
    %   run = noisesynergy.Experiment('retina 1') joins an experiment on this computer's server.
    %   With 'duration', 6.66 it is created if need be. Other options are those of
    %   "noisesynergy bridge lines", such as 'to', 'http://rig:7351'.
    %
    %   Times are seconds on the clock of the spikes, which is not that of GetSecs.
    %
    %   A mark only adds a line to a file, so it never waits for the network. A program in the
    %   background sends that file on, and keeps trying while the server is away.

    properties (Access = private)
        folder
        marks = -1
        said
        heard = 0
    end

    methods
        function self = Experiment(name, varargin)
            self.folder = tempname();
            mkdir(self.folder);
            self.said = fullfile(self.folder, 'said.txt');
            options = noisesynergy.internal.options(varargin);
            options.experiment = char(name);
            options.from = fullfile(self.folder, 'events.txt');
            file = fopen(options.from, 'w', 'n', 'UTF-8');
            if exist('OCTAVE_VERSION', 'builtin')
                options.parent = getpid();
            else
                options.parent = feature('getpid');
            end
            words = [{'bridge', 'lines'}, noisesynergy.internal.flags(options)];
            printed = fullfile(self.folder, 'printed.txt');
            system(noisesynergy.internal.command(words, self.folder, printed, self.said, true));
            try
                self.await('Sending to ', 60);
            catch failure
                fprintf(file, 'end\n');
                fclose(file);
                rethrow(failure);
            end
            self.marks = file;
        end

        function onset(self, time, stimulus)
            %ONSET The start of a repeat. The stimulus may be left out if there is only one.
            if nargin < 3
                stimulus = '';
            end
            self.add('onset\t%.9f\t%s\n', time, noisesynergy.internal.name(stimulus));
        end

        function abort(self, onset, stimulus)
            %ABORT Leaves out the repeat with this onset.
            if nargin < 3
                stimulus = '';
            end
            self.add('abort\t%.9f\t%s\n', onset, noisesynergy.internal.name(stimulus));
        end

        function spikes(self, times, units, now)
            %SPIKES Times with their units' numbers. NOW promises that none before it will follow.
            if ~isempty(times)
                self.add('spike\t%.9f\t%d\n', ...
                    sortrows([double(times(:)), double(units(:))])');
            end
            if nargin > 3
                self.add('now\t%.9f\n', now);
            end
        end

        function epoch(self, name)
            %EPOCH Starts an epoch with the next repeat to begin.
            self.add('epoch\t%s\n', noisesynergy.internal.name(name));
        end

        function note(self, text)
            self.add('note\t%s\n', noisesynergy.internal.name(text));
        end

        function reached = canStop(self)
            %CANSTOP Whether the 'stopWhen' that it had when it was opened has been met. It never waits.
            reached = ~isempty(noisesynergy.internal.said(self.said, 'stop: '));
        end

        function close(self)
            %CLOSE Waits until everything is delivered, and leaves the experiment running.
            self.leave('end');
        end

        function finish(self)
            %FINISH Waits until everything is delivered, and ends the experiment for all senders.
            self.leave('finish');
        end

        function delete(self)
            if self.marks >= 0
                fprintf(self.marks, 'end\n');
                fclose(self.marks);
            end
        end
    end

    methods (Access = private)
        function add(self, varargin)
            if self.marks < 0
                error('noisesynergy:closed', 'The experiment is closed. Open it again.');
            end
            fprintf(self.marks, varargin{:});
            if exist('OCTAVE_VERSION', 'builtin')
                fflush(self.marks);
            end
            self.warn();
        end

        function warn(self)
            % A fault is only a warning here, since the stimulus must go on.
            news = noisesynergy.internal.said(self.said, '(warning|error): ');
            for k = self.heard + 1:numel(news)
                warning('noisesynergy:live', '%s\n', news{k});
            end
            self.heard = numel(news);
        end

        function leave(self, word)
            self.add('%s\n', word);
            fclose(self.marks);
            self.marks = -1;
            self.await('Everything was delivered', Inf);
            self.warn();
            noisesynergy.internal.remove(self.folder);
        end

        function await(self, start, seconds)
            began = tic();
            while isempty(noisesynergy.internal.said(self.said, start))
                failed = ~isempty(noisesynergy.internal.said(self.said, 'error: '));
                if failed || toc(began) > seconds
                    error('noisesynergy:refused', '%s Any marks are kept in %s.', ...
                        noisesynergy.internal.failure(self.said), self.folder);
                end
                pause(0.02);
            end
        end
    end
end
