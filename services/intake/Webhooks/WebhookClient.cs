using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>What came of sending a message once.</summary>
/// <param name="Error">Null where it was taken. It never repeats the address, which may hold a token.</param>
/// <param name="Status">The receiver's, where it answered.</param>
/// <param name="Wait">What its Retry-After asks.</param>
internal sealed record Attempt(string? Error, int? Status = null, TimeSpan Wait = default);

/// <summary>Signs a message and posts it. Nothing of the answer is read but its head.</summary>
internal sealed class WebhookClient(AddressGuard guard, Settings settings, TimeProvider clock) : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    // A redirect or a proxy would take the request to an address that the guard has not seen.
    private readonly HttpClient http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseProxy = false,
        UseCookies = false,
        ActivityHeadersPropagator = null,
        ConnectTimeout = Patience,
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        ConnectCallback = (context, cancel) => ConnectAsync(guard, context.InitialRequestMessage.RequestUri!, cancel),
        SslOptions = { RemoteCertificateValidationCallback = settings.Tls.Accepts },
    });

    public async Task<Attempt> SendAsync(Webhook hook, Message message, CancellationToken cancel)
    {
        (byte[] body, DateTimeOffset now) = (Payload.BytesOf(message.Body), clock.GetUtcNow());
        using var request = new HttpRequestMessage(HttpMethod.Post, hook.Settings.Url);
        request.Content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } };
        request.Headers.UserAgent.Add(new ProductInfoHeaderValue("Hhc", null));
        request.Headers.Add("webhook-id", message.Id);
        request.Headers.Add("webhook-timestamp", $"{now.ToUnixTimeSeconds()}");
        request.Headers.Add("webhook-signature", hook.Sign(message.Id, now, body));
        using var limit = new TimeLimit(clock, Patience, cancel);
        try
        {
            using HttpResponseMessage answer =
                await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, limit.Token);
            (int status, RetryConditionHeaderValue? wait) = ((int)answer.StatusCode, answer.Headers.RetryAfter);
            string? error = answer.IsSuccessStatusCode ? null
                : status is >= 300 and < 400 ? $"The receiver answered {status}, and redirects are not followed."
                : $"The receiver answered {status}.";
            return new Attempt(error, status, wait?.Delta ?? wait?.Date - now ?? TimeSpan.Zero);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            return new Attempt($"The receiver did not answer within {Patience.TotalSeconds} seconds.");
        }
        catch (HttpRequestException error)
        {
            return new Attempt(CauseOf(error));
        }
    }

    public void Dispose() => http.Dispose();

    private static string CauseOf(HttpRequestException error) => error switch
    {
        { InnerException: GuardedException guarded } => guarded.Message,
        { HttpRequestError: HttpRequestError.NameResolutionError } => "The host's name is not known.",
        { HttpRequestError: HttpRequestError.SecureConnectionError } => "TLS failed. Is the certificate trusted?",
        { InnerException: SocketException socket } => $"The connection failed: {socket.SocketErrorCode}.",
        _ => "The receiver broke off, or did not answer in HTTP.",
    };

    /// <summary>Connects to the very addresses that were judged, so a name cannot change its meaning between.</summary>
    private static async ValueTask<Stream> ConnectAsync(AddressGuard guard, Uri url, CancellationToken cancel)
    {
        IPAddress[] addresses = await AddressGuard.ResolveAsync(url, cancel);
        if (guard.Obstacle(url.Scheme, addresses) is { } obstacle)
        {
            throw new GuardedException(obstacle);
        }

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(Array.FindAll(addresses, one => guard.Allows(url.Scheme, one)), url.Port, cancel);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private sealed class GuardedException(string message) : Exception(message);
}
