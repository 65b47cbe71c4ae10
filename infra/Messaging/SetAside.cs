using Hhc.Infra.Hosting;
using Hhc.Planning.Validation;

namespace Hhc.Infra.Messaging;

/// <summary>Lists, replays or drops what is in the services' error queues, for a command line.</summary>
internal static class SetAside
{
    /// <summary>Not that of the questions: whoever asked one has long had a 503.</summary>
    private static readonly string[] Replayable = ["hhc-intake", "hhc-estimator", "hhc-assigner", "hhc-router"];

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
            string[] queues = disposal == Disposal.Replay ? Replayable : [.. Replayable, "hhc-assigner-questions"];
            await ErrorQueues.VisitAsync(ReadSettings(), queues, Decide, cancel);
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

    private static Settings ReadSettings() =>
        new Settings(new ConfigurationBuilder().AddEnvironmentVariables().Build()) is { Bus: not null } settings
            ? settings
            : throw new SettingException(
                "HHC_BUS must name the broker (amqp://...). Without one, what failed is sent again by itself.");
}
