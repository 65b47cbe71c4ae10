using System.CommandLine;
using Hhc.Cli.Commands;
using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Exchange.History;
using Hhc.Planning;
using Hhc.Planning.Estimation;
using Hhc.Planning.Validation;

namespace Hhc.Cli.History;

/// <summary>The options that say what to learn from, and how. Each command adds those that it takes.</summary>
internal sealed class HistoryFlags
{
    public Option<string[]> History { get; } = new("--history")
    {
        HelpName = "TOURS",
        Arity = ArgumentArity.OneOrMore,
        Description = "Completed tours to learn travel times from, as JSON Lines or a spreadsheet; repeatable.",
    };

    public Option<Estimator?> Estimator { get; } = new("--estimator")
    {
        HelpName = "av|osav|kernel|hybrid",
        Arity = ArgumentArity.ExactlyOne,
        Description = "How a day's travel is estimated (default hybrid).",
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            string[] names = [.. Enum.GetValues<Estimator>().Select(kind => kind.Name())];
            if (names.Contains(text, StringComparer.OrdinalIgnoreCase))
            {
                return Enum.Parse<Estimator>(text, ignoreCase: true);
            }

            result.AddError($"--estimator takes one of {string.Join(", ", names)}, not {Wording.Quote(text)}."
                + Spelling.Hint(text, names));
            return null;
        },
    };

    public Option<bool> NoUniformize { get; } = new("--no-uniformize")
    {
        Description = "Let kernel compare stops in the order given, instead of sorted by position.",
    };

    public static Option<double?> Confidence(string description) =>
        Flags.Number("--confidence", "P", HybridModel.LowestConfidence, HybridModel.HighestConfidence, description);

    public string[] Paths(ParseResult parsed) => parsed.GetValue(History) ?? [];

    /// <summary>Those of the option or else of the problem's workbook; null where there are none.</summary>
    public IReadOnlyList<CompletedTour>? ReadTours(Inputs inputs)
    {
        ParseResult parsed = inputs.Parsed;
        List<CompletedTour> tours = [];
        RefusalException.Gather(
        [
            .. Paths(parsed).Select<string, Action>(
                path => () => tours.AddRange(Past(inputs.ReadTours(path), path, inputs))),
        ]);

        // The text of a long history is as large as all that is learned from it, and is not needed again.
        if (tours.Count > 20_000)
        {
            GC.Collect();
        }

        return Paths(parsed).Length > 0 ? tours
            : inputs.OwnTours is { } own ? Past(own, "the history sheet", inputs)
            : null;
    }

    public (Estimator Kind, bool Uniformize) ReadEstimator(ParseResult parsed)
    {
        Estimator kind = parsed.GetValue(Estimator) ?? Planning.Estimator.Hybrid;
        if (parsed.GetValue(NoUniformize) && kind != Planning.Estimator.Kernel)
        {
            Messages.Warn(["--no-uniformize is ignored, since the estimator is not kernel."]);
        }

        return (kind, !parsed.GetValue(NoUniformize));
    }

    /// <summary>Names the tours that are dated in the future, and gives the others.</summary>
    private static CompletedTour[] Past(IReadOnlyList<CompletedTour> tours, string file, Inputs inputs)
    {
        var future = new FutureTours(inputs.TimeZone, TimeProvider.System);
        Messages.Warn(future.Faults(tours).Select(fault => $"{file}: {fault} Until then, nothing is learned from it."));
        return [.. tours.Where(tour => !future.Includes(tour))];
    }
}
