using System.CommandLine;
using NoiseSynergy.Cli.Display;

namespace NoiseSynergy.Cli.Commands;

/// <summary>Prints a script with every command and option in it, so that completing starts no program.</summary>
internal static class CompletionCommand
{
    public static Command Create(Command root, Terminal terminal)
    {
        var shell = new Argument<string>("SHELL").AcceptOnlyFromAmong("bash", "zsh", "powershell");
        var command = new Command("completion", "Print a script that completes commands and options in a shell.")
        {
            shell,
        };
        command.SetAction(given =>
        {
            (string Path, string Words)[] table = [.. Table(root, "", [])];
            var script = given.GetValue(shell) switch
            {
                "powershell" => PowerShell(table),
                "zsh" => "autoload -Uz compinit bashcompinit && compinit -i && bashcompinit\n" + Bash(table),
                _ => Bash(table),
            };
            terminal.Out.Write(script.ReplaceLineEndings("\n") + "\n");
        });
        return command;
    }

    // What may follow each command, with the longer paths first.
    private static IEnumerable<(string Path, string Words)> Table(Command command, string path, Option[] inherited)
    {
        Option[] options = [.. command.Options.Concat(inherited).Where(option => !option.Hidden)];
        string[] words = [.. command.Subcommands.Select(inner => inner.Name), .. options.Select(option => option.Name)];
        return command
            .Subcommands.SelectMany(inner =>
                Table(inner, $"{path}{inner.Name} ", Array.FindAll(options, option => option.Recursive))
            )
            .Append((path, string.Join(' ', words)));
    }

    // Where nothing fits, the shell offers files.
    private static string Bash((string Path, string Words)[] table) =>
        $$"""
            _noisesynergy() {
              local offered word=${COMP_WORDS[COMP_CWORD]}
              case "${COMP_LINE#* }" in
            {{string.Join('\n', table.Select(row => $"    '{row.Path}'*) offered='{row.Words}' ;;"))}}
              esac
              if [[ $word != -* ]]; then offered=${offered%%--*}; fi
              COMPREPLY=($(compgen -W "$offered" -- "$word"))
            }
            complete -o default -F _noisesynergy noisesynergy
            """;

    private static string PowerShell((string Path, string Words)[] table) =>
        $$"""
            Register-ArgumentCompleter -Native -CommandName noisesynergy -ScriptBlock {
              param($word, $command)
              $offered = switch -Wildcard ((($command.CommandElements | Select-Object -Skip 1) -join ' ') + ' ') {
            {{string.Join('\n', table.Select(row => $"    '{row.Path}*' {{ '{row.Words}'; break }}"))}}
              }
              $offered -split ' ' | Where-Object { $_.StartsWith($word) -and ($word -or -not $_.StartsWith('-')) }
            }
            """;
}
