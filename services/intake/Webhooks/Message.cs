using System.Text.Json;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>An event on its way to one webhook. It is stored until the receiver has taken it.</summary>
/// <param name="Id">The header webhook-id, which is the same in every attempt and on every replica.</param>
internal sealed record Message(string Id, WebhookBody<JsonElement> Body)
{
    private const double Jitter = 0.1;

    /// <summary>The pauses between attempts, which add up to a little over three days.</summary>
    private static readonly TimeSpan[] Pauses =
    [
        TimeSpan.FromSeconds(5), TimeSpan.FromSeconds(30), TimeSpan.FromMinutes(2), TimeSpan.FromMinutes(10),
        TimeSpan.FromMinutes(30), TimeSpan.FromHours(1), TimeSpan.FromHours(2), TimeSpan.FromHours(4),
        TimeSpan.FromHours(8), TimeSpan.FromHours(12), TimeSpan.FromHours(24), TimeSpan.FromHours(24),
    ];

    /// <summary>Until then, a replica is sending it. After that, the replica is taken to have died.</summary>
    public DateTimeOffset? ClaimedUntil { get; init; }

    /// <summary>Null before the first.</summary>
    public Failure? Failure { get; init; }

    /// <summary>Null where it has been given up.</summary>
    public DateTimeOffset? DueFor(Webhook hook) =>
        Failure is { } last && last.Round >= hook.Round ? last.RetryAt : DateTimeOffset.MinValue;

    public Message Failed(Webhook hook, Attempt attempt, DateTimeOffset now)
    {
        int attempts = 1 + (Failure is { } last && last.Round >= hook.Round ? last.Attempts : 0);
        DateTimeOffset? retry = null;
        if (attempts <= Pauses.Length)
        {
            TimeSpan pause = Pauses[attempts - 1] * (1 + (Jitter * Random.Shared.NextDouble()));
            retry = now + TimeSpan.FromTicks(Math.Clamp(attempt.Wait.Ticks, pause.Ticks, 2 * Pauses[^1].Ticks));
        }

        return this with { ClaimedUntil = null, Failure = new(attempts, hook.Round, now, attempt.Error!, retry) };
    }
}

/// <summary>The last failed attempt to send a message.</summary>
/// <param name="Attempts">How many have failed in the webhook's <paramref name="Round"/>.</param>
/// <param name="RetryAt">Null where that was the last.</param>
internal sealed record Failure(int Attempts, int Round, DateTimeOffset At, string Error, DateTimeOffset? RetryAt);
