using System.CommandLine;
using System.Globalization;
using Hhc.Cli.Terminal;
using Hhc.Exchange.Exports;
using Hhc.Planning;
using Hhc.Planning.Absences;
using Hhc.Planning.Assignment;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.Commands;

/// <summary>The option that says what time it is in a dated problem.</summary>
internal sealed class NowFlag
{
    private static readonly string[] InstantForms = ["yyyy-MM-dd'T'H:mmzzz", "yyyy-MM-dd'T'H:mm:ss.FFFFFFFzzz"];

    private readonly Option<string> now = new("--now")
    {
        HelpName = "TIME",
        Description = "For a dated problem, the district's time, such as 2027-03-03T10:00. Nothing is planned before "
            + "it, and with --keep the past stays as it was and the next visits have been told.",
    };

    public NowFlag(Command command) => command.Add(now);

    /// <summary>
    /// The problem with the dates that its horizon has today, for a command that has no use for the time.
    /// </summary>
    public static Problem OnDates(Problem problem) => problem.Horizon is { Weeks: not null } horizon
        ? problem with { Horizon = horizon.On(DateOnly.FromDateTime(Clock(problem.TimeZone))) }
        : problem;

    /// <summary>The problem with its horizon's dates, and the options with the time.</summary>
    /// <exception cref="RefusalException">The time cannot be read, or the problem has no use for it.</exception>
    public (Problem Problem, PlanOptions Options) Apply(ParseResult parsed, Problem problem, PlanOptions options)
    {
        string? text = parsed.GetValue(now);
        if (problem.Horizon is not { } horizon)
        {
            return text is null ? (problem, options) : throw new RefusalException("--now goes with a dated problem. "
                + "Give this one a \"horizon\", or plan one date of its standing week with hhc cover.");
        }

        DateTime? kept = options.Keep?.Now;
        DateTime? time = text is not null ? Parse(text, problem.TimeZone)
            : horizon.Weeks is not null ? Clock(problem.TimeZone)
            : kept;
        if (time is not { } known)
        {
            Messages.Warn(options.Keep?.Tours.Any(tour => tour.Date is not null) == true
                ? ["Without --now, no visit counts as past or as told, so any of them may move."]
                : []);
            return (problem, options);
        }

        options = options with { Now = known };
        problem = DatedStage.OnDates(problem, options);
        Messages.Say(text is null ? [$"Without --now, it is taken to be {Show(known)}."] : []);
        Messages.Warn(Doubts(known, kept, problem.Horizon!));
        return (problem, options);
    }

    private static IEnumerable<string> Doubts(DateTime time, DateTime? kept, Horizon horizon)
    {
        if (time < kept)
        {
            yield return $"Now is {Show(time)}, but the kept plan was made later, at {Show(kept.Value)}. Visits that "
                + "began between the two are no longer past, and may move.";
        }

        if (DateOnly.FromDateTime(time) > horizon.Last)
        {
            yield return $"Now is {Show(time)}, and the horizon ended on {horizon.Last:O}: nothing is left to plan.";
        }
    }

    private static string Show(DateTime time) => time.ToString("yyyy-MM-dd'T'HH:mm", CultureInfo.InvariantCulture);

    private static DateTime Parse(string text, string? zone)
    {
        if ((Dates.ParseLocalTime(text) ?? Dates.Parse(text)?.ToDateTime(TimeOnly.MinValue)) is { } local)
        {
            return local;
        }

        string withOffset = text.Replace(' ', 'T').Replace("Z", "+00:00", StringComparison.OrdinalIgnoreCase);
        if (!DateTimeOffset.TryParseExact(
                withOffset, InstantForms, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTimeOffset instant)
            || instant.Year is < Dates.FirstYear or > Dates.LastYear)
        {
            throw new RefusalException($"--now takes a date and a time, such as 2027-03-03T10:00, not {Quote(text)}.");
        }

        return InZone(instant, zone ?? throw new RefusalException("--now has an offset, but the problem has no "
            + "\"timeZone\" to turn it into. Give one, or leave the offset out."));
    }

    private static DateTime Clock(string? zone)
    {
        TimeProvider clock = TimeProvider.System;
        DateTime time = zone is null ? clock.GetLocalNow().DateTime : InZone(clock.GetUtcNow(), zone);
        return time.AddTicks(-(time.Ticks % TimeSpan.TicksPerMinute));
    }

    private static DateTime InZone(DateTimeOffset instant, string zone) => TimeZones.Fault(zone) is { } fault
        ? throw new RefusalException($"timeZone: {fault}")
        : TimeZones.LocalOf(instant, zone);
}
