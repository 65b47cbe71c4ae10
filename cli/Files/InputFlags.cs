using System.CommandLine;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Files;

/// <summary>The options that say what input files leave unsaid. Whatever reads a problem takes them.</summary>
internal static class InputFlags
{
    public static Option<string> Operators { get; } =
        Text("--operators", "FILE", "The operators, where PROBLEM is a spreadsheet of patients.");

    public static Option<string> Absences { get; } =
        Text("--absences", "FILE", "A spreadsheet of who is away on which dates, beside any in PROBLEM.");

    public static Option<string> Center { get; } =
        Text("--center", "LAT,LON", "Where operators with no home start and end, for a spreadsheet.");

    public static Option<string> TimeZone { get; } =
        Text("--time-zone", "ZONE", "The district's time zone, such as Europe/Rome, for calendars and FHIR.");

    public static Option<string> Encoding { get; } =
        Text("--encoding", "NAME", "The code page of text that is not Unicode, such as windows-1251.");

    public static Option<string> Dates { get; } =
        Text("--dates", "dmy|mdy", "Whether the day or the month comes first in a spreadsheet's dates.");

    public static Option<string> Starts { get; } =
        Text("--starts", "DATE", "Plan calendar dates, from this one on, such as 2027-03-01. Add --ends or --weeks.");

    public static Option<string> Ends { get; } = Text("--ends", "DATE", "The last date to plan.");

    public static Option<int?> Weeks { get; } = Commands.Flags.Number(
        "--weeks", "N", 1, Limits.HorizonDays / 7, "Plan so many weeks, from this one or from that of --starts.");

    public static Option<string> Map { get; } =
        Text("--map", "FILE", "Find addresses and take road times from this .osm.pbf extract; or set HHC_MAP.");

    public static Option<string> Osrm { get; } =
        Text("--osrm", "URL", "Take travel times from this OSRM server, in place of the problem's own.");

    public static Option<string> RoadCache { get; } =
        Text("--road-cache", "FILE", "Keep OSRM's answers here, so that the next run asks only about new places.");

    public static Option<string> From { get; } = Benchmark(
        "--from", "Read PROBLEM, and any plan, in the format of a public benchmark.");

    /// <summary>An option whose value names a benchmark's format.</summary>
    public static Option<string> Benchmark(string name, string description)
    {
        string[] formats = [.. Formats.Benchmark.All.Select(format => format.Name)];
        Option<string> option = Text(name, string.Join('|', formats), description);
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var given] && Formats.Benchmark.Named(given.Value) is null)
            {
                result.AddError($"{name} takes {string.Join(" or ", formats)}, not {Wording.Quote(given.Value)}. "
                    + "Other formats go by the file's extension.");
            }
        });
        return option;
    }

    /// <summary>As much of a horizon as the options give; null for none.</summary>
    public static Horizon? HorizonOf(ParseResult parsed)
    {
        DateOnly? Date(Option<string> option) => parsed.GetValue(option) is not { } text ? null
            : Planning.Absences.Dates.Parse(text) ?? throw new RefusalException(
                $"{option.Name} takes a date such as 2027-03-01, not {Wording.Quote(text)}.");

        var given = new Horizon { Starts = Date(Starts), Ends = Date(Ends), Weeks = parsed.GetValue(Weeks) };
        return given is { Ends: not null, Weeks: not null }
            ? throw new RefusalException("--ends and --weeks both say where the plan ends. Give one of them.")
            : given == new Horizon() ? null : given;
    }

    public static void AddTo(Command command)
    {
        Option[] all =
        [
            Starts, Ends, Weeks, Operators, Absences, Center, TimeZone, Encoding, Dates, Map, Osrm, RoadCache, From,
            .. PolicyFlags.All,
        ];
        foreach (Option option in all)
        {
            command.Add(option);
        }
    }

    private static Option<string> Text(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };
}
