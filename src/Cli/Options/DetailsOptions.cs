using System.CommandLine;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Streaming.Evaluation.Details;

namespace NoiseSynergy.Cli.Options;

/// <summary>Asks for the results that updates do not carry.</summary>
internal sealed class DetailsOptions(Command command)
{
    private static readonly string[] Sections =
    [
        "units",
        "pairs",
        "distance",
        "groups",
        "history",
        "saturation",
        "breakdown",
    ];

    private readonly Option<string[]?> sections = OptionTypes
        .Parsed(
            "--details",
            $"Also give some of {string.Join(",", Sections)}, or all.",
            $"all, or some of {string.Join(",", Sections)}",
            ToSections
        )
        .On(command);

    private readonly Option<string> stimulus = new Option<string>("--details-stimulus")
    {
        Description = "The stimulus for --details, --report and --export. [default: all, pooled]",
    }.On(command);
    private readonly Option<string> population = new Option<string>("--details-population")
    {
        Description = "The population for the same. [default: all selected units]",
    }.On(command);
    private readonly Option<string[]?> historyUnits = OptionTypes
        .List("--history-units", "The units for --details history. [default: the six most informative]")
        .On(command);

    /// <summary>For a report: the population and stimulus, and saturation if it was asked for.</summary>
    public DetailsRequest Choice(ParseResult given) =>
        new(
            Request(given, "") is { Saturation: true } ? Streaming.Evaluation.Details.Sections.Saturation : default,
            given.GetValue(population) ?? "",
            given.GetValue(stimulus) ?? ""
        );

    public V1.GetDetailsRequest? Request(ParseResult given, string experiment) =>
        given.GetList(sections) is not { } wanted
            ? null
            : new()
            {
                Experiment = experiment,
                Stimulus = given.GetValue(stimulus) ?? "",
                Population = given.GetValue(population) ?? "",
                Pairs = wanted.Contains("pairs"),
                Distance = wanted.Contains("distance"),
                Groups = wanted.Contains("groups"),
                History = wanted.Contains("history"),
                Saturation = wanted.Contains("saturation"),
                Breakdown = wanted.Contains("breakdown"),
                HistoryUnits = { given.GetValue(historyUnits) ?? [] },
            };

    /// <summary>Fetches from a server whatever was asked for, and puts it in the update.</summary>
    public async Task<V1.Update> AddAsync(
        V1.Update update,
        ParseResult given,
        Connection connection,
        CancellationToken cancellation
    )
    {
        update.Details = Request(given, update.Experiment) is { } request
            ? await connection.CallAsync(service => service.GetDetailsAsync(request), cancellation)
            : null;
        return update;
    }

    private static string[]? ToSections(string text)
    {
        var names = text == "all" ? Sections : OptionTypes.Split(text);
        return names.Length > 0 && names.All(Sections.Contains) ? names : null;
    }
}
