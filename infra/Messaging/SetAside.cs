using Hhc.Infra.Hosting;
using Hhc.Planning.Validation;

namespace Hhc.Infra.Messaging;

/// <summary>
/// Lists, replays or drops what is in the services' error queues, for a command line. A list also has the districts in
/// trouble, since a message that cannot be sent reaches no queue.
/// </summary>
internal static class SetAside
{
    /// <summary>Not that of the questions: whoever asked one has long had a 503.</summary>
    private static readonly string[] Replayable = [Queues.Intake, Queues.Estimator, Queues.Assigner, Queues.Router];

    /// <summary>Gives the exit code.</summary>
    public static async Task<int> RunAsync(string action, string? district, CancellationToken cancel)
    {
        (Disposal disposal, string outcome) = action switch
        {
            "replay" => (Disposal.Replay, "replayed"),
            "drop" => (Disposal.Drop, "dropped"),
            _ => (Disposal.Keep, "set aside"),
        };
        Dictionary<FailedMessage, int> counts = [];
        try
        {
            string[] queues = disposal == Disposal.Replay ? Replayable : [.. Replayable, Queues.Questions];
            await ErrorQueues.VisitAsync(ReadSettings(), queues, Decide, cancel);
            if (disposal == Disposal.Keep)
            {
                Print((await ErrorQueues.TroublesAsync(ReadSettings(), cancel))
                    .Where(report => district is null || report.District == district));
            }
        }
        catch (Exception error) when (error is SettingException or BusException)
        {
            await Console.Error.WriteLineAsync($"hhc: {error.Message}");
            return error is BusException ? ServiceHost.OutsideFailure : ServiceHost.BadUsage;
        }

        foreach ((FailedMessage kind, int count) in counts)
        {
            Console.WriteLine(Wording.Printable(
                $"{count,6}  {kind.Queue}  {kind.District ?? "?"}  {kind.Kind ?? "unreadable"}  {kind.Cause}"));
        }

        Console.WriteLine($"{Wording.Count(counts.Values.Sum(), "message")} {outcome}.");
        return 0;

        Disposal Decide(FailedMessage message)
        {
            if (district is not null && message.District != district)
            {
                return Disposal.Keep;
            }

            counts[message] = counts.GetValueOrDefault(message) + 1;
            return disposal;
        }
    }

    private static void Print(IEnumerable<DistrictTroubled> reports)
    {
        List<(string District, Trouble Trouble)> troubles =
        [
            .. reports.SelectMany(report => report.Troubles, (report, trouble) => (report.District, trouble))
                .OrderBy(one => (one.District, one.trouble.Since))
                .DistinctBy(one => (one.District, one.trouble.Service, one.trouble.Cause)),
        ];
        foreach ((string district, (string service, string cause, DateTimeOffset since)) in troubles)
        {
            Console.WriteLine(Wording.Printable($"{district}  {service}  since {since:u}  {cause}"));
        }

        if (troubles.DistinctBy(one => one.District).Count() is > 0 and int count)
        {
            Console.WriteLine($"{Wording.Count(count, "district")} in trouble.");
        }
    }

    private static Settings ReadSettings() =>
        new Settings(new ConfigurationBuilder().AddEnvironmentVariables().Build()) is { Bus: not null } settings
            ? settings
            : throw new SettingException(
                "HHC_BUS must name the broker (amqp://...). Without one, what failed is sent again by itself.");
}
